import { expect } from "bun:test";
import { t } from "terrabun";
import { scenarios } from "./scenario.ts";

const etag = t.string().computed();
const disk = t.object({ name: t.string(), gb: t.int(), etag });
const withEtags = (plan, serial) => ({ ...plan, disk: plan.disk.map((item) => ({ ...item, etag: serial() })) });
const disks = (...items: [string, number][]) =>
  items.map(([name, gb]) => `disk {\nname = "${name}"\ngb = ${gb}\n}`).join("\n");
const ignoring = (what: string) => ({
  schema: { note: t.string(), disk: t.list(disk).block() },
  api: withEtags,
  steps: [
    `note = "a"\n${disks(["a", 1])}`,
    { hcl: `note = "a"\n${disks(["a", 2])}\nlifecycle { ignore_changes = ${what} }`, action: "no-op" },
    {
      hcl: `note = "b"\n${disks(["a", 2])}\nlifecycle { ignore_changes = ${what} }`,
      action: what === "all" ? "no-op" : "update",
      check: ({ state }) => expect(state.disk[0].gb).toBe(1),
    },
  ],
});

scenarios({
  "changes name each place that differs": {
    schema: { name: t.string(), policy: t.json(), tags: t.map(t.string()), note: t.string().optional(), etag },
    api: (plan, serial) => ({ ...plan, etag: serial() }),
    steps: [
      'name = "a"\npolicy = "{}"\ntags = { x = "1", y = "1" }\nnote = "n"',
      {
        hcl: 'name = "a"\npolicy = "{ }"\ntags = { x = "2", z = "1" }',
        check({ given: { changes } }) {
          expect(changes.map(({ path, before, after }) => `${path.join(".")} ${before} ${after}`).sort()).toEqual([
            "note n null",
            "tags.x 1 2",
            "tags.y 1 null",
            "tags.z null 1",
          ]);
          expect(changes.patch).toEqual({ tags: { x: "2", z: "1" }, note: null });
          expect(["tags", "note", "name", "policy", "etag"].filter(changes.has)).toEqual(["tags", "note"]);
        },
      },
    ],
  },
  "an edit inside an element has its own path, and a move changes the whole list": {
    schema: { disk: t.list(disk).keyedBy("name").block() },
    api: withEtags,
    steps: [
      disks(["a", 1], ["b", 1]),
      {
        hcl: disks(["a", 1], ["b", 2]),
        check: ({ given }) => expect([...given.changes]).toEqual([{ path: ["disk", 1, "gb"], before: 1, after: 2 }]),
      },
      {
        hcl: disks(["b", 2], ["a", 1]),
        check: ({ given }) => expect([...given.changes]).toMatchObject([{ path: ["disk"] }]),
      },
    ],
  },
  "a write-only value is no change, but comes with the attribute that holds it": {
    needs: "write-only attributes",
    schema: { login: t.object({ user: t.string(), password: t.string().writeOnly() }).block() },
    steps: [
      'login {\nuser = "a"\npassword = "one"\n}',
      { hcl: 'login {\nuser = "a"\npassword = "two"\n}', action: "no-op" },
      {
        hcl: 'login {\nuser = "b"\npassword = "two"\n}',
        check({ given: { changes }, state }) {
          expect([changes.length, changes.patch]).toEqual([1, { login: { user: "b", password: "two" } }]);
          expect(state.login).toEqual({ user: "b", password: null });
        },
      },
    ],
  },
  "ignore_changes on blocks with computed members": ignoring("[disk]"),
  "ignore_changes on one member": ignoring("[disk[0].gb]"),
  "ignore_changes on everything": ignoring("all"),
  "an attribute cleared, then the object deleted, outside Terraform": {
    schema: { note: t.string().optional() },
    steps: [
      'note = "n"',
      { outside: ({ id }) => ({ id }), action: "update" },
      { outside: () => null, action: "create" },
    ],
  },
  "read keeps what must have a value and is left out": {
    schema: {
      name: t.string(),
      key: t.set(t.object({ name: t.string(), used: t.int().computed(), token: t.string().computed() })).block(),
    },
    api: ({ key }) => ({ key: key.map(({ name }) => ({ name, used: 0, token: `of-${name}` })) }),
    steps: [
      'name = "n"\nkey { name = "a" }\nkey { name = "b" }',
      {
        outside: () => ({
          key: [
            { name: "b", used: 2 },
            { name: "a", used: 1 },
          ],
        }),
        action: "no-op",
        check: ({ state }) =>
          expect(state).toEqual({
            id: "id",
            name: "n",
            key: [
              { name: "a", used: 1, token: "of-a" },
              { name: "b", used: 2, token: "of-b" },
            ],
          }),
      },
    ],
  },
  "read keeps a password that the API chose and never returns": {
    schema: { password: t.string().optional().computed().sensitive() },
    api: () => ({ password: "generated" }),
    steps: ["", { outside: ({ id }) => ({ id }), check: ({ state }) => expect(state.password).toBe("generated") }],
  },
  "a value that the API chose stays until the user sets one": {
    schema: { port: t.int().optional().computed().stable(), note: t.string().optional() },
    api: (plan) => ({ port: 80, ...plan }),
    steps: [
      "",
      { hcl: 'note = "n"', check: ({ change }) => expect(change.after.port).toBe(80) },
      { hcl: "port = 81", action: "update" },
      { hcl: "", action: "no-op" },
    ],
  },
});
