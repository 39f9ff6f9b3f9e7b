import { expect, test } from "bun:test";
import { ProviderError, rules, t } from "terrabun";
import { runAcceptance } from "terrabun/testing";
import { byCli, needs } from "../support/cli.ts";
import { demo, id, inState, open, PROTOCOLS, texts } from "./support.ts";

function api() {
  const runs = [];
  const provider = demo(
    (demo) => [
      demo.resource({ name: "site", schema: { id, page: t.string().optional() }, ...inState, update() {} }),
      demo.ephemeral({ name: "key", schema: { value: t.string().computed() }, open: () => ({ value: "open-sesame" }) }),
      demo.action({
        name: "purge",
        schema: {
          steps: t
            .int()
            .default(2)
            .check(rules.range({ min: 0 })),
          trouble: t.enum(["throw", "hang", "warn"]).optional(),
        },
        plan({ client, config, diagnostics }) {
          if (client && config.steps === 13) diagnostics.error(`There is no step 13 ${client}`, { path: "steps" });
        },
        async invoke({ client, config, progress, signal, diagnostics }) {
          runs.push(`${client}: ${config.steps}`);
          for (let step = 1; step <= config.steps; step++) progress(`step ${step}`);
          if (config.trouble === "throw") throw new ProviderError("The cache is stuck");
          if (config.trouble === "warn") diagnostics.warn("One node was asleep");
          if (config.trouble !== "hang") return;
          await new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
        },
      }),
      demo.action({
        name: "unlock",
        schema: { key: t.string().writeOnly() },
        invoke({ config, progress }) {
          runs.push(config.key);
          progress(`with ${config.key}`);
        },
      }),
    ],
    { schema: { host: t.string().default("here") }, configure: ({ config }) => config.host },
  );
  return { provider, runs };
}

const action = (type, body) => `action "demo_${type}" "a" {\n${body && `config {\n${body}\n}`}\n}\n`;
const site = (type, page = "one", events = "after_create, after_update") => `
  resource "demo_site" "a" {
    page = "${page}"
    lifecycle {
      action_trigger {
        events  = [${events}]
        actions = [action.demo_${type}.a]
      }
    }
  }
`;
const INVOKE = "-invoke=action.demo_purge.a";

needs("actions").describe.each(PROTOCOLS)("an action on protocol %d", (protocol) => {
  test("runs on its events and on request, once each", async () => {
    const { provider, runs } = api();
    const ran = (count) => () => expect(runs).toEqual(Array(count).fill("here: 2"));
    await runAcceptance({
      provider,
      protocol,
      steps: [
        { config: action("purge", "") + site("purge"), check: ran(1) },
        { expectActions: {}, check: ran(1) },
        { config: action("purge", "") + site("purge", "two"), check: ran(2) },
        { args: [INVOKE], check: ran(3) },
        { args: INVOKE.split("="), check: ran(4) },
      ],
    });
  });

  test("shows its progress in order, its warnings and its errors", async () => {
    await using workspace = await open(protocol, api().provider, action("purge", `steps = 3\ntrouble = "warn"`));
    const { stdout, warnings } = await workspace.apply({ args: [INVOKE] });
    expect([...new Set(stdout.match(/step \d/g))]).toEqual(["step 1", "step 2", "step 3"]);
    expect(texts(warnings)).toEqual([
      byCli({
        "terraform <1.16": "Warning when invoking action: One node was asleep",
        otherwise: "One node was asleep: ",
      }),
    ]);

    await workspace.write(action("purge", `trouble = "throw"`) + site("purge"));
    const { errors } = await workspace.apply({ allowErrors: true });
    expect(texts(errors)).toEqual([expect.stringContaining("The cache is stuck")]);
    expect((await workspace.state()).get("demo_site.a").id).toBe("id-1");
  });

  test("is checked with the client when it is planned", async () => {
    await using workspace = await open(protocol, api().provider, action("purge", "steps = 13") + site("purge"));
    const { errors } = await workspace.plan({ allowErrors: true });
    expect(texts(errors).join()).toContain("There is no step 13 here");
  });

  test("never runs with a value that turns out to be invalid", async () => {
    const { provider, runs } = api();
    const later = `resource "terraform_data" "steps" { input = -1 }\n`;
    await using workspace = await open(
      protocol,
      provider,
      later + action("purge", "steps = terraform_data.steps.output") + site("purge"),
    );
    const { errors } = await workspace.apply({ allowErrors: true });
    expect([texts(errors), runs]).toEqual([[expect.stringContaining("Must be at least 0")], []]);
  });

  test("takes an ephemeral value in a write-only attribute, which is neither saved nor shown", async () => {
    const { provider, runs } = api();
    const config = `ephemeral "demo_key" "a" {}\n${action("unlock", "key = ephemeral.demo_key.a.value")}`;
    await using workspace = await open(protocol, provider, config + site("unlock"));
    await workspace.plan();
    expect((await workspace.run("show", "-json", "tfplan")).stdout).not.toContain("open-sesame");
    const { stdout } = await workspace.apply({ args: ["tfplan"] });
    expect(runs).toEqual(["open-sesame"]);
    expect(stdout).toContain("with ***");
    expect(stdout).not.toContain("open-sesame");
  });

  test("is planned while the provider's configuration is unknown, and gets the client", async () => {
    const { provider, runs } = api();
    const later = `resource "terraform_data" "host" { input = "there" }\nprovider "demo" { host = terraform_data.host.output }\n`;
    await runAcceptance({ provider, protocol, steps: [{ config: later + action("purge", "") + site("purge") }] });
    expect(runs).toEqual(["there: 2"]);
  });

  test("is aborted by Ctrl-C", async () => {
    await using workspace = await open(protocol, api().provider, action("purge", `trouble = "hang"`));
    const apply = workspace.spawn("apply", "-auto-approve", INVOKE);
    await apply.waitFor("step 2");
    apply.kill("SIGINT");
    expect(await apply.exited).toMatchObject({ code: 1, stderr: expect.stringContaining("Interrupted") });
  });
});
