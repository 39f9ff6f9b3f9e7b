import { expect, test } from "bun:test";
import { defineProvider, t } from "terrabun";
import { tester } from "terrabun/testing";

const provider = defineProvider({ address: "a/b", meta: { team: t.string() } });

test("reads a data source, with sets as Terraform keeps them", async () => {
  const source = provider.dataSource({
    name: "ports",
    schema: { team: t.string().computed(), ports: t.set(t.int()) },
    read: ({ meta }) => ({ team: meta.team }),
  });
  const state = await tester(source, { meta: { team: "web" } }).read({ ports: [443, 80, 443] });
  expect(state).toEqual({ team: "web", ports: [80, 443] });
});

test("calls a function, which must be pure", async () => {
  let calls = 0;
  const sum = provider.function({
    name: "sum",
    parameters: { first: t.bigint() },
    variadic: { rest: t.bigint() },
    returns: t.bigint(),
    call: ({ args }) => args.rest.reduce((a, b) => a + b, args.first),
  });
  const count = provider.function({ name: "count", returns: t.int(), call: () => calls++ });
  expect(await tester(sum).call({ first: 2n ** 64n, rest: [1n, 2n] })).toBe(2n ** 64n + 3n);
  expect(await tester(sum).call({ first: 1n })).toBe(1n);
  await expect(tester(count).call({})).rejects.toThrow("two results for the same arguments");
});

test("opens, renews and closes an ephemeral resource", async () => {
  let closed: unknown;
  const token = provider.ephemeral({
    name: "token",
    schema: { role: t.string(), value: t.string().computed().sensitive() },
    open({ config, renewAt, privateData }) {
      privateData.set("lease", 1);
      renewAt(new Date(1000));
      return { value: `${config.role}-token` };
    },
    renew: ({ privateData }) => privateData.set("lease", privateData.get("lease") + 1),
    close({ privateData }) {
      closed = privateData.get("lease");
    },
  });
  const opened = await tester(token).open({ role: "reader" });
  expect(opened).toMatchObject({ result: { value: "reader-token" }, renewAt: new Date(1000) });
  await opened.renew();
  await opened.renew();
  await opened.close();
  expect([opened.renewAt, closed]).toEqual([undefined, 3]);
});

test("invokes an action", async () => {
  const reboot = provider.action({
    name: "reboot",
    schema: { host: t.string() },
    invoke: ({ config, progress }) => progress(`Rebooting ${config.host}`),
  });
  expect(await tester(reboot).invoke({ host: "web" })).toEqual(["Rebooting web"]);
});

test("uses a state store", async () => {
  const [states, locks] = [new Map(), new Set()];
  const definition = provider.stateStore({
    name: "memory",
    schema: {},
    read: ({ workspace }) => states.get(workspace) ?? null,
    write: ({ workspace, state }) => void states.set(workspace, state),
    list: () => [...states.keys()],
    delete: ({ workspace }) => void states.delete(workspace),
    lock: ({ workspace }) => locks.add(workspace) && workspace,
    unlock: ({ lockId }) => void locks.delete(lockId),
  });
  const store = await tester(definition).configure({});
  const lockId = await store.lock("prod");
  await store.write("prod", "é");
  await store.unlock("prod", lockId);
  expect([lockId, await store.read("prod"), await store.list(), locks.size]).toEqual(["prod", "é", ["prod"], 0]);
  await store.delete("prod");
  expect(await store.read("prod")).toBeNull();
});
