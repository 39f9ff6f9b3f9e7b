import { describe, expect, test } from "bun:test";
import { t } from "terrabun";
import { runAcceptance } from "terrabun/testing";
import { needs } from "../support/cli.ts";
import { demo, id, instance, open, PROTOCOLS, texts } from "./support.ts";

/** Objects named by a zone and a number that the API gives. */
function api() {
  const objects = new Map();
  const provider = demo((demo) => [
    demo.resource({
      name: "disk",
      schema: {
        num: t.bigint().computed().stable(),
        zone: t.enum(["north", "south"]).default("north").requiresReplace(),
        label: t.string(),
      },
      identity: ["zone", "num"],
      create({ plan }) {
        const num = BigInt(objects.size + 1);
        objects.set(num, { ...plan, num });
        return { num };
      },
      read: ({ state }) => objects.get(state.num) ?? null,
      update: ({ state, plan }) => void objects.set(state.num, plan),
      delete: ({ state }) => void objects.set(state.num, null),
      import: "num",
    }),
    demo.resource({
      name: "alias",
      schema: {
        id,
        name: t
          .string()
          .requiresReplace()
          .equivalent((a, b) => a.toLowerCase() === b.toLowerCase()),
        path: t.list(t.int()).optional(),
      },
      identity: ["id", "name", "path"],
      create: () => ({ id: "a-1" }),
      read: ({ state }) => ({ id: "a-1", name: (state.name ?? "found").toUpperCase(), path: state.path }),
      delete() {},
      import: "id",
    }),
  ]);
  return { provider, objects };
}

const disk = (body = "") => `resource "demo_disk" "a" {\n  label = "a"\n  ${body}\n}\n`;
const importing = (to, identity) => `import {\n  to = ${to}\n  identity = ${identity}\n}\n`;

describe.each(PROTOCOLS)("identity on protocol %d", (protocol) => {
  test("every plan can be shown while a part is unknown, computed or configured", () => {
    const unknownName = (input) => `
      resource "terraform_data" "name" { input = "${input}" }
      resource "demo_alias" "a" { name = terraform_data.name.output }`;
    return runAcceptance({
      provider: api().provider,
      protocol,
      steps: [
        { config: disk() + unknownName("a"), expectState: { "demo_disk.a": { num: 1 } } },
        {
          config: disk(`zone = "south"`) + unknownName("b"),
          expectActions: { "demo_disk.a": "replace", "demo_alias.a": "replace", "terraform_data.name": "update" },
        },
        { args: ["-replace=demo_disk.a"], expectState: { "demo_disk.a": { num: 3 } } },
        { config: disk("lifecycle { create_before_destroy = true }"), expectState: { "demo_disk.a": { num: 4 } } },
      ],
    });
  });

  test("a read that names another object is an error, and state is kept", async () => {
    const { provider, objects } = api();
    await using workspace = await open(protocol, provider, disk());
    await workspace.apply();
    objects.set(1n, { num: 2n, zone: "north", label: "another" });
    const { errors } = await workspace.apply({ args: ["-refresh-only"], allowErrors: true });
    expect(errors).toMatchObject([
      {
        summary: "The provider returned another identity: num has changed",
        detail: expect.stringContaining("State has 1, but `read` returned 2"),
      },
    ]);
    expect((await workspace.state()).get("demo_disk.a")).toEqual({ num: 1, zone: "north", label: "a" });
  });

  test("only the read that completes an import may correct the identity", async () => {
    const { provider, objects } = api();
    objects.set(7n, { num: 7n, zone: "south", label: "a" });
    const config = `${disk(`zone = "south"`)}resource "demo_alias" "a" { name = "found" }`;
    await using workspace = await open(protocol, provider, config);
    await workspace.import("demo_disk.a", "7");
    await workspace.import("demo_alias.a", "its nickname");
    expect((await workspace.state()).get("demo_alias.a").id).toBe("a-1");
    expect((await workspace.plan()).empty).toBeTrue();

    objects.get(7n).zone = "north";
    const { errors } = await workspace.plan({ allowErrors: true });
    expect(errors).toMatchObject([{ summary: "The provider returned another identity: zone has changed" }]);
  });

  needs("identity").test("it is stored with its object, and an import by it fills in what has a default", async () => {
    await using workspace = await open(protocol, api().provider, disk());
    await workspace.apply();
    expect((await instance(workspace, "a")).identity).toEqual({ num: 1, zone: "north" });

    await workspace.write({ "terraform.tfstate": null, "main.tf": disk() + importing("demo_disk.a", "{ num = 1 }") });
    expect((await workspace.apply()).actions).toEqual({ "demo_disk.a": "import" });
    expect((await instance(workspace, "a")).identity).toEqual({ num: 1, zone: "north" });
    expect((await workspace.plan()).empty).toBeTrue();
  });

  needs("identity").test("a state from before there was an identity gets one, with no change planned", async () => {
    await using workspace = await open(protocol, api().provider, disk());
    await workspace.apply();
    const state = JSON.parse(await workspace.read("terraform.tfstate"));
    delete state.resources[0].instances[0].identity;
    await workspace.write({ "terraform.tfstate": JSON.stringify(state) });
    expect((await workspace.apply()).actions).toEqual({});
    expect((await instance(workspace, "a")).identity).toEqual({ num: 1, zone: "north" });
  });

  needs("identity").test.each([
    ["demo_disk", "{ num = 1.5 }", "num is invalid. Must be a whole number. It is 1.5."],
    ["demo_disk", "{ num = null }", "num is invalid. A value is required, and it cannot be null."],
    ["demo_disk", `{ num = 1, zone = "west" }`, `zone is invalid. Must be one of "north", "south". It is "west".`],
    ["demo_alias", `{ id = "a", name = "a", path = [null] }`, "path is invalid. An element cannot be null."],
  ])("an import of %s by %s is the user's error", async (type, identity, problem) => {
    const resource = type === "demo_disk" ? disk() : `resource "demo_alias" "a" { name = "a" }\n`;
    await using workspace = await open(protocol, api().provider, resource + importing(`${type}.a`, identity));
    const { errors } = await workspace.plan({ allowErrors: true });
    expect(texts(errors)).toEqual([`Invalid import identity: In the identity of ${type}, ${problem}`]);
  });
});
