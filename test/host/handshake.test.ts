import { expect, test } from "bun:test";
import { launch } from "../../src/client/launch.ts";
import { HealthDefinition } from "../../src/protocol/generated/health.ts";
import { GRPCControllerDefinition, GRPCStdioDefinition } from "../../src/protocol/generated/plugin.ts";
import { Workspace } from "../../src/testing/index.ts";
import { build } from "../support/build.ts";
import { byCli } from "../support/cli.ts";
import { ECHO, echo } from "./echo.ts";

const ONE = 'resource "echo_text" "a" { text = "a" }';

test.each([undefined, "another plugin's cookie"])(
  "with the cookie %p, a person is told what the file is",
  async (cookie) => {
    const run = Bun.spawnSync([(await echo()).executable], { env: { TF_PLUGIN_MAGIC_COOKIE: cookie } });
    expect(run.exitCode).toBe(1);
    expect(run.stdout.toString()).toBe("");
    expect(run.stderr.toString()).toMatch(/plugin that Terraform.*\n.*"example.com\/test\/echo".*--debug/);
  },
);

test.each([
  ["5,6", undefined, 6],
  ["6,5", undefined, 6],
  ["5", undefined, 5],
  ["4,5,6,7", undefined, 6],
  ["7", undefined, 5],
  [undefined, undefined, 5],
  ["5,6", 5, 5],
])("offered %p and pinned to %p, it picks %p", async (offered, protocol, expected) => {
  const { executable } = await build(ECHO, { protocol });
  await using provider = await launch(executable, { env: { PLUGIN_PROTOCOL_VERSIONS: offered } });
  expect(provider.handshake.protocol).toBe(expected);
});

test("one server offers both protocols, unless one is pinned", async () => {
  await using both = await launch((await echo()).executable);
  const limits = ({ resourceSchemas }) =>
    resourceSchemas.get("echo_text").block.attributes.find(({ name }) => name === "limits");
  expect(limits(await both.v6.getProviderSchema()).nestedType.attributes.map(({ name }) => name)).toEqual([
    "soft",
    "hard",
  ]);
  expect(Buffer.from(limits(await both.v5.getSchema()).type).toString()).toBe(
    '["object",{"soft":"number","hard":"number"},["hard"]]',
  );

  await using pinned = await launch((await build(ECHO, { protocol: 5 })).executable);
  expect(await pinned.v6.getProviderSchema().catch(({ code }) => code)).toBe(12);
});

test("the health service knows the plugin and nothing else", async () => {
  await using provider = await launch((await echo()).executable);
  const health = provider.connection.stub(HealthDefinition);
  expect(await health.check({ service: "plugin" })).toEqual({ status: 1 });
  expect(await health.check({ service: "other" }).catch(({ code }) => code)).toBe(5);
  expect([...(await health.list()).statuses]).toEqual([["plugin", { status: 1 }]]);
  const watch = health.watch({ service: "plugin" }).on("error", () => {});
  expect(await new Promise((resolve) => watch.once("data", resolve))).toEqual({ status: 1 });
  watch.cancel();
});

test("it ignores SIGINT, and answers Shutdown and exits although the stdio stream is open", async () => {
  await using provider = await launch((await echo()).executable);
  let stdio = "open";
  const end = () => {
    stdio = "ended";
  };
  provider.connection.stub(GRPCStdioDefinition).streamStdio().on("error", end).on("end", end).resume();
  provider.process.kill("SIGINT");
  expect((await provider.v6.getProviderSchema()).diagnostics).toEqual([]);
  expect(stdio).toBe("open");

  expect(await provider.connection.stub(GRPCControllerDefinition).shutdown()).toEqual({});
  expect(await provider.process.exited).toBe(0);
  expect(await provider.stderr).toBe("");
});

test("what a module writes straight to standard output on import does not break the handshake", async () => {
  const provider = await build("test/host/providers/fragile.ts");
  await using workspace = await Workspace.create({ provider, config: ONE, env: { FRAGILE: "print" } });
  expect((await workspace.apply()).actions).toEqual({ "echo_text.a": "create" });
});

test("a module that throws on import is named to the user, with the error and its line", async () => {
  const provider = await build("test/host/providers/fragile.ts");
  await using workspace = await Workspace.create({ provider, config: ONE, env: { FRAGILE: "throw" } });
  const [error] = (await workspace.validate({ allowErrors: true })).errors;
  const detail = byCli({ opentofu: error.summary, "terraform <1.6": error.summary, otherwise: error.detail });
  expect(detail).toContain("test/host/providers/fragile.ts could not be loaded");
  expect(detail).toContain("the licence file is missing");
  expect(detail).toContain("fragile.ts:4");
});

test("the .env and bunfig.toml of the user's module have no effect", async () => {
  await using workspace = await Workspace.create({ provider: await echo() });
  await workspace.write({
    "main.tf":
      'data "echo_variable" "a" {\n for_each = toset(["FROM_DOTENV", "FROM_PRELOAD", "REAL"])\n name = each.key\n}',
    ".env": "FROM_DOTENV=1\n",
    "bunfig.toml": 'preload = ["./preload.js"]\n',
    "preload.js": 'process.env.FROM_PRELOAD = "1";\n',
  });
  workspace.env.REAL = "yes";
  await workspace.apply();
  const values = Object.values((await workspace.state()).resources).map(({ values }) => [values.name, values.value]);
  expect(Object.fromEntries(values)).toEqual({ FROM_DOTENV: null, FROM_PRELOAD: null, REAL: "yes" });
});
