/** Schemas in an API's own keys and forms. */
import { describe, expect, test } from "bun:test";
import { defineProvider, ProviderError, retry, rules, t, validate, withoutNulls } from "terrabun";
import { checkLifecycle, runAcceptance, tester } from "terrabun/testing";
import { demo, generate, id, inState, open, PROTOCOLS, texts } from "./support.ts";

const flag = t.bool().convert({ toApi: (on) => (on ? 1 : 0), fromApi: (bit) => bit === 1 });
const seconds = t.duration().convert({
  toApi: (text) => Number.parseInt(text, 10) * (text.endsWith("m") ? 60 : 1),
  fromApi: (count) => `${count}s`,
});

function api() {
  const [machines, seen] = [new Map(), []];
  const acme = defineProvider({ address: "terrabun/demo" });
  const machine = acme.resource({
    name: "machine",
    schema: {
      vmID: t.string().computed().stable(),
      HTTPPort: t.int().optional().check(rules.alsoRequires("tlsConfig.keyFile")),
      "x-ttl": seconds.default("1m").requiresReplace(),
      count: t.int().default(1).named("instances"),
      onBoot: flag.default(true),
      labels: t.map(t.string()).optional(),
      tlsConfig: t.object({ keyFile: t.string().optional() }).block("group"),
      dataDisks: t
        .list(t.object({ diskName: t.string(), hotPlug: flag.default(false) }))
        .keyedBy("diskName")
        .block(),
      rootPassword: t.string().optional().sensitive().unreadable().convert({ toApi: btoa, fromApi: atob }),
    },
    create({ plan }) {
      if (plan.count === 13)
        throw new ProviderError(`Unlucky, ${plan.rootPassword}`, { path: "dataDisks[0].diskName" });
      return machines.set("m-1", { ...plan, vmID: "m-1", dataDisks: plan.dataDisks.toReversed() }).get("m-1");
    },
    read: ({ state }) => machines.get(state.vmID) ?? null,
    update({ state, changes }) {
      seen.push({ paths: changes.map(({ path }) => path), patch: changes.patch, has: changes.has("onBoot") });
      return Object.assign(machines.get(state.vmID), changes.patch);
    },
    delete: ({ state }) => machines.delete(state.vmID),
    import: "vmID",
    identity: ["vmID"],
  });
  const lookup = acme.dataSourceOf(machine, { by: ["vmID"] });
  return { provider: acme.module([machine, lookup]), machine, lookup, machines, seen };
}

const machine = (body) => `resource "demo_machine" "a" {\n${body}\n}\n`;
const disks = (hot) => `data_disks { disk_name = "a" }\ndata_disks {\ndisk_name = "b"\nhot_plug = ${hot}\n}\n`;
const FIRST = `http_port = 80\ntls_config { key_file = "k" }\nlabels = { TeamName = "x" }\nroot_password = "open-sesame"\n`;

describe.each(PROTOCOLS)("on protocol %d", (protocol) => {
  test("users write Terraform's names and forms, and handlers see the API's", async () => {
    const { provider, machines, seen } = api();
    const stored = {
      HTTPPort: 80,
      "x-ttl": 60,
      count: 1,
      onBoot: 1,
      labels: { TeamName: "x" },
      rootPassword: btoa("open-sesame"),
    };
    const state = { vm_id: "m-1", x_ttl: "1m", instances: 1, on_boot: true, labels: { TeamName: "x" } };
    await runAcceptance({
      provider,
      protocol,
      steps: [
        {
          config: `${machine(FIRST + disks(false))}data "demo_machine" "a" { vm_id = demo_machine.a.vm_id }`,
          expectWarnings: [],
          expectState: { "demo_machine.a": state, "data.demo_machine.a": { ...state, tls_config: { key_file: "k" } } },
          check({ state }) {
            expect(machines.get("m-1")).toMatchObject(stored);
            expect(state.get("data.demo_machine.a")).not.toContainKey("root_password");
          },
        },
        { import: "demo_machine.a" },
        {
          config: machine(`${FIRST}x_ttl = "60s"\non_boot = false\n${disks(true)}`),
          expectActions: { "demo_machine.a": "update" },
        },
        {
          config: `data "demo_machine" "a" { vm_id = "none" }`,
          planOnly: true,
          expectError: "demo_machine found nothing",
        },
      ],
    });
    const patch = {
      onBoot: 0,
      dataDisks: [
        { diskName: "a", hotPlug: 0 },
        { diskName: "b", hotPlug: 1 },
      ],
    };
    expect(seen).toEqual([
      { paths: expect.arrayContaining([["onBoot"], ["dataDisks", 1, "hotPlug"]]), patch, has: true },
    ]);
  });

  test("diagnostics speak Terraform's names, and mask a secret's API form", async () => {
    await using workspace = await open(protocol, api().provider, machine("http_port = 80"));
    expect(texts((await workspace.validate({ allowErrors: true })).errors)).toEqual([
      "Invalid value for http_port: `tls_config.key_file` must be set when `http_port` is.",
    ]);
    await workspace.write(machine(`${FIRST}instances = 13\n${disks(false)}`));
    const { errors } = await workspace.apply({ allowErrors: true });
    expect(errors).toMatchObject([{ summary: "Unlucky, ***", highlight: '"a"' }]);
  });

  test("a generated configuration is in Terraform's names and forms", async () => {
    const { provider, machines } = api();
    machines.set("m-1", { vmID: "m-1", "x-ttl": 90, onBoot: 0, count: 2 });
    await using workspace = await open(protocol, provider);
    expect((await generate(workspace, { "demo_machine.a": "m-1" })).actions).toEqual({ "demo_machine.a": "import" });
    expect(await workspace.read("generated.tf")).toMatch(/instances += 2.*on_boot += false.*x_ttl += "90s"/s);
  });

  test("the ready-made types are checked, and their other spellings are no change", async () => {
    const schema = { id, at: t.timestamp(), every: t.duration(), hosts: t.set(t.ip()), range: t.cidr() };
    const found = {
      at: new Date("2030-01-31T08:30:00Z"),
      every: "1h30m0s",
      hosts: ["10.0.0.1", "2001:db8::1"],
      range: "fd00::/8",
    };
    const provider = demo((demo) =>
      demo.resource({ name: "a", schema, ...inState, create: () => ({ id: "a", ...found }), read: () => found }),
    );
    const config = (at, every, host, range) =>
      `resource "demo_a" "a" {\nat = "${at}"\nevery = "${every}"\nhosts = ["${host}", "10.0.0.1"]\nrange = "${range}"\n}`;
    await runAcceptance({
      provider,
      protocol,
      steps: [
        { config: config("2030-01-31T09:30:00+01:00", "90m", "2001:DB8:0:0:0:0:0:1", "FD00:0::/8") },
        { config: config("2030-01-31t08:30:00.000z", "1.5h", "2001:db8::0:1", "fd00::/8"), expectActions: {} },
        {
          config: config("2030-01-31T08:30:00.001Z", "90m", "2001:db8::1", "fd00::/8"),
          planOnly: true,
          expectActions: { "demo_a.a": "replace" },
        },
        {
          config: config("2030-02-30T00:00:00Z", "1 day", "10.0.0.256", "10.0.0.0/33"),
          expectError: ["an RFC 3339 timestamp", "a duration", "an IPv4 or IPv6 address", "CIDR notation"],
        },
      ],
    });
  });

  test("mapError speaks for every handler and for retry", async () => {
    class SdkError extends Error {}
    let tries = 0;
    const fail = (message) => Promise.reject(new SdkError(message));
    const provider = demo(
      (demo) =>
        demo.resource({
          name: "a",
          schema: { id, fails: t.bool().default(false) },
          create: ({ plan }) =>
            plan.fails ? fail("refused") : retry(() => (++tries < 3 ? fail("busy") : { id: "a" }), { delay: 1 }),
          read: () => fail("gone"),
          delete() {},
        }),
      {
        mapError: (error) =>
          error instanceof SdkError
            ? new ProviderError(`The SDK says ${error.message}`, {
                code: { busy: "rate_limited", gone: "not_found" }[error.message],
              })
            : undefined,
      },
    );
    await using workspace = await open(protocol, provider, `resource "demo_a" "a" {}`);
    await workspace.apply();
    expect([tries, (await workspace.plan()).actions]).toEqual([3, { "demo_a.a": "create" }]);
    await workspace.write(`resource "demo_a" "a" { fails = true }`);
    expect(texts((await workspace.apply({ allowErrors: true })).errors)).toEqual(["The SDK says refused: "]);
  });
});

test("the tester, the lifecycle check and validate speak keys, in Terraform's forms", async () => {
  const { machine, lookup } = api();
  const one = tester(machine);
  expect(await one.validate({ HTTPPort: 80 })).toMatchObject([{ path: "HTTPPort" }]);
  expect(await one.apply({ onBoot: false })).toMatchObject({ vmID: "m-1", onBoot: false, "x-ttl": "1m" });
  expect(await one.plan({ "x-ttl": "2m" })).toMatchObject({ action: "replace", replacePaths: ["x-ttl"] });
  expect(await one.import({ vmID: "m-1" })).toMatchObject({ onBoot: false });
  expect(await tester(lookup).read({ vmID: "m-1" })).toMatchObject({ onBoot: false, HTTPPort: null });
  await expect(one.apply({ on_boot: false })).rejects.toThrow("the schema has no such attribute");
  const dataDisks = [{ diskName: "a", hotPlug: true }, { diskName: "b" }];
  await checkLifecycle(machine, {
    samples: [{}, { onBoot: false, "x-ttl": "5s", dataDisks }],
    keep: ["dataDisks.hotPlug"],
  });
  expect(await validate({ maxRetries: t.int() }, { maxRetries: 0.5 })).toMatchObject([{ path: ["maxRetries"] }]);
});

test("a function's parameters convert, and the members of its objects keep their keys unless they are named", async () => {
  const pair = t.object({ firstName: t.string(), lastName: t.string().named("last") });
  const provider = demo((demo) =>
    demo.function({
      name: "swap",
      parameters: { fullName: pair, isLoud: flag },
      returns: pair,
      call: ({ args }) => ({ firstName: args.fullName.lastName, lastName: `${args.fullName.firstName}${args.isLoud}` }),
    }),
  );
  const [, swap] = provider.parts.flatMap(({ definitions }) => definitions);
  expect([...swap.block.root.members.keys()]).toEqual(["full_name", "is_loud"]);
  expect([...swap.block.root.members.get("full_name").members.keys()]).toEqual(["firstName", "last"]);
  const args = { fullName: { firstName: "a", lastName: "b" }, isLoud: true };
  expect(await tester(swap).call(args)).toEqual({ firstName: "b", lastName: "a1" });
});

test("a conversion that throws costs one value, not the object", async () => {
  const size = t
    .int()
    .computed()
    .convert({ toApi: String, fromApi: (text) => JSON.parse(text) });
  const acme = defineProvider({ address: "acme/acme" });
  const one = tester(
    acme.resource({ name: "a", schema: { id, size }, ...inState, create: () => ({ id: "a", size: "{" }) }),
  );
  await expect(one.apply({})).rejects.toThrow("its `fromApi` threw SyntaxError");
  expect([one.state, one.tainted]).toEqual([{ id: "a", size: null }, true]);
});

test("two keys with one name, and a lookup by what cannot be read, are refused", () => {
  const acme = defineProvider({ address: "acme/acme" });
  const resource = (schema) => acme.resource({ name: "a", schema, ...inState });
  expect(() => resource({ maxSize: t.int(), max_size: t.int() })).toThrow(
    'max_size: the keys "maxSize" and "max_size" both give this name',
  );
  expect(() => acme.dataSourceOf(resource({ pin: t.int().unreadable() }), { by: ["pin"] })).toThrow(
    'has no attribute "pin" that can be read',
  );
});

test("withoutNulls drops null members at any depth, and no elements", () => {
  const when = new Date(0);
  expect(withoutNulls({ a: null, b: [null, { c: null, d: 0 }], when })).toStrictEqual({ b: [null, { d: 0 }], when });
});
