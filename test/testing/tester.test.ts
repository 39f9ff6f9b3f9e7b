import { expect, test } from "bun:test";
import { defineProvider, t, UNKNOWN } from "terrabun";
import { tester, Workspace } from "terrabun/testing";
import { acme, WEB } from "./acme.ts";

test("plans the actions, and reaches the states, that Terraform does", async () => {
  const [fast, real] = [acme(), acme()];
  const server = tester(fast.server);
  await using workspace = await Workspace.create({ provider: real.provider });
  const actions = [];
  for (const config of [
    { name: "a", policy: '{"a": 1}', tags: {} },
    { name: "a", policy: '{ "a":1 }', tags: {} },
    { name: "b", ports: [2, 1] },
    { name: "doomed", zone: "south" },
    { name: "c", zone: "south" },
  ]) {
    await workspace.write({ "main.tf.json": JSON.stringify({ resource: { acme_server: { web: config } } }) });
    const outcome = await workspace.apply({ allowErrors: true });
    const { action } = await server.plan(config);
    const failed = await server.apply(config).then(
      () => false,
      () => true,
    );
    const { values, tainted } = (await workspace.state()).resources[WEB];
    expect({ action, failed, values: server.state, tainted: server.tainted }).toEqual({
      action: outcome.actions[WEB] ?? "no-op",
      failed: outcome.code !== 0,
      values,
      tainted,
    });
    actions.push(action);
  }
  expect(actions).toEqual(["create", "no-op", "update", "replace", "replace"]);
  expect(fast.servers).toEqual(real.servers);
});

test("validates, plans with unknowns, sees drift, imports and destroys", async () => {
  const { server: definition, servers } = acme();
  const server = tester(definition);
  expect(await server.validate({ name: UNKNOWN, size: "huge" })).toMatchObject([{ severity: "error", path: "size" }]);
  const { id } = await server.apply({ name: "a", legacy: true });
  expect(server.warnings).toMatchObject([{ path: "legacy" }]);

  const plan = await server.plan({ name: "a", zone: UNKNOWN });
  expect(plan).toMatchObject({ action: "replace", replacePaths: ["zone"] });
  expect(String(plan.after.id)).toBe("(known after apply)");

  servers.get(id).name = "renamed";
  expect(await server.read()).toMatchObject({ name: "renamed" });
  expect(await tester(definition).import(id)).toEqual(server.state);
  await expect(server.import("s-9")).rejects.toThrow("Cannot import non-existent remote object");
  await server.destroy();
  expect([server.state, servers.size]).toEqual([null, 0]);
});

test.each([
  [{ name: "a", disks: [{ label: "x", size: 1 }] }, "disks[0].size: the schema has no such attribute"],
  [{ name: "a", id: "mine" }, "id: only the provider can set it"],
  [{ name: 1 }, "name: expected a string"],
  [{ name: UNKNOWN }, "name: expected a known value"],
  [{}, /validation failed[\s\S]*name/],
])("refuses the configuration %j", async (config, message) => {
  await expect(tester(acme().server).apply(config)).rejects.toThrow(message);
});

const provider = defineProvider({
  address: "a/b",
  schema: { region: t.string() },
  configure: ({ config }) => ({ region: config.region }),
});
const define = (options) =>
  provider.resource({
    name: "thing",
    schema: { name: t.string(), serial: t.int().computed().nullable() },
    create() {},
    read: ({ state }) => state,
    delete() {},
    ...options,
  });
const client = { region: "fake" };

test("rejects a plan that changes when it is made again at apply", async () => {
  let serial = 0;
  const thing = tester(define({ modifyPlan: () => ({ serial: serial++ }) }), { client });
  await expect(thing.apply({ name: "a" })).rejects.toThrow(/inconsistent final plan[\s\S]*serial/);
  expect(thing.state).toBeNull();
});

test("replaces by a delete and then a create, carrying private data and the configured client", async () => {
  const calls = [];
  const definition = define({
    create({ plan, client, privateData }) {
      privateData.set("etag", plan.name);
      calls.push(`create ${plan.name} in ${client.region}`);
    },
    delete: ({ privateData }) => void calls.push(`delete ${privateData.get("etag")}`),
  });
  await expect(tester(definition).apply({ name: "a" })).rejects.toThrow(/configuring the provider failed[\s\S]*region/);
  const thing = tester(definition, { provider: { region: "north" } });
  await thing.apply({ name: "a" });
  await thing.apply({ name: "b" });
  expect(calls).toEqual(["create a in north", "delete a", "create b in north"]);
});

test("upgrades, moves, lists, and imports by identity", async () => {
  const definition = define({
    version: 1,
    upgrades: { 0: ({ state }) => ({ name: state.title }) },
    moveFrom: { b_old: ({ state }) => ({ name: state.label }) },
    identity: ["name"],
    list: { schema: { prefix: t.string() }, find: ({ config }) => [1, 2, 3].map((n) => ({ name: config.prefix + n })) },
  });
  const thing = tester(definition, { client });
  expect(await thing.upgrade({ version: 0, state: { title: "a" } })).toEqual({ name: "a", serial: null });
  expect(await thing.move({ type: "b_old", state: { label: "b" } })).toMatchObject({ name: "b" });
  expect(await thing.import({ name: "c" })).toMatchObject({ name: "c" });
  expect(await thing.list({ prefix: "x" }, { limit: 2 })).toMatchObject([{ name: "x1" }, { name: "x2" }]);
});
