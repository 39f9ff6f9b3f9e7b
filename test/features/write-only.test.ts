import { expect, test } from "bun:test";
import { rules, t } from "terrabun";
import { needs } from "../support/cli.ts";
import { demo, id, open, PROTOCOLS } from "./support.ts";

function database() {
  const sent = [];
  // The API echoes every secret, as careless ones do.
  const remember = ({ plan, checkpoint }) => {
    sent.push([plan.password_wo, plan.replica[0]?.key]);
    checkpoint({ ...plan, id: "1" });
    if (plan.password_version === 3) throw new Error(`The API refused ${plan.password_wo}`);
    return { ...plan, id: "1" };
  };
  const provider = demo((demo) =>
    demo.resource({
      name: "database",
      schema: {
        id,
        password: t.string().optional().sensitive().check(rules.preferWriteOnly("password_wo")),
        password_wo: t.string().optional().writeOnly(),
        password_version: t.int().optional(),
        replica: t.list(t.object({ host: t.string(), key: t.string().writeOnly() })).block(),
      },
      create: remember,
      update: remember,
      read: ({ state }) => ({ ...state, password_wo: "secret-from-read" }),
      delete() {},
    }),
  );
  return { provider, sent };
}

const config = (password, version) => `
  variable "password" {
    ephemeral = true
    default   = "${password}"
  }
  resource "demo_database" "a" {
    password_wo      = var.password
    password_version = ${version}
    replica {
      host = "b"
      key  = "secret-key"
    }
  }`;

needs("write-only attributes").describe.each(PROTOCOLS)("write-only attributes on protocol %d", (protocol) => {
  test("reach handlers, rotate with a version, and never reach a plan, a state or an error", async () => {
    const { provider, sent } = database();
    await using workspace = await open(protocol, provider, config("secret-1", 1));
    expect(JSON.stringify(await workspace.plan())).not.toContain("secret-");
    await workspace.apply({ args: ["tfplan"] });
    expect(await workspace.read("terraform.tfstate")).not.toContain("secret-");

    await workspace.write(config("secret-2", 1));
    expect((await workspace.plan()).empty).toBeTrue();
    await workspace.write(config("secret-2", 2));
    expect((await workspace.apply()).actions).toEqual({ "demo_database.a": "update" });
    expect(sent).toEqual([
      ["secret-1", "secret-key"],
      ["secret-2", "secret-key"],
    ]);

    await workspace.write(config("secret-3", 3));
    const failed = await workspace.apply({ allowErrors: true });
    expect(failed.errors).toMatchObject([{ summary: "The API refused ***" }]);
    expect(failed.stdout + (await workspace.read("terraform.tfstate"))).not.toContain("secret-");
  });

  test("are recommended to those who set the stored twin", async () => {
    await using workspace = await open(
      protocol,
      database().provider,
      `resource "demo_database" "a" { password = "hunter22" }`,
    );
    expect((await workspace.validate()).warnings).toMatchObject([
      { highlight: '"hunter22"', detail: expect.stringContaining("Use `password_wo` instead") },
    ]);
  });
});
