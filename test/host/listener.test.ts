import { expect, test } from "bun:test";
import { mkdirSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { launch } from "../../src/client/launch.ts";
import { Workspace } from "../../src/testing/index.ts";
import { echo } from "./echo.ts";

const start = async (env) => launch((await echo()).executable, { env });
const failure = (env) =>
  start(env).then(
    (provider) => provider[Symbol.asyncDispose](),
    ({ message }) => message,
  );
const modes = ({ handshake }) =>
  [dirname(handshake.address), handshake.address].map((path) => (statSync(path).mode & 0o777).toString(8));

test("the socket is in a private directory under PLUGIN_UNIX_SOCKET_DIR, and both go at exit", async () => {
  await using scratch = await Workspace.create();
  {
    await using provider = await start({ PLUGIN_UNIX_SOCKET_DIR: scratch.dir });
    expect(provider.handshake.network).toBe("unix");
    expect(dirname(dirname(provider.handshake.address))).toBe(scratch.dir);
    expect(modes(provider)).toEqual(["700", "600"]);
  }
  expect(readdirSync(scratch.dir)).toEqual([]);
});

test("PLUGIN_UNIX_SOCKET_GROUP opens the socket to that group", async () => {
  // Only root may give a file to a group that it is not in.
  const gid = process.getuid() === 0 ? 4242 : process.getgid();
  await using provider = await start({ PLUGIN_UNIX_SOCKET_GROUP: String(gid) });
  expect(modes(provider)).toEqual(["710", "660"]);
  expect(statSync(provider.handshake.address).gid).toBe(gid);
});

test("a group or directory that does not exist is named, and nothing is left", async () => {
  await using scratch = await Workspace.create();
  expect(await failure({ PLUGIN_UNIX_SOCKET_DIR: scratch.dir, PLUGIN_UNIX_SOCKET_GROUP: "no-such-group" })).toContain(
    'names "no-such-group"',
  );
  expect(await failure({ PLUGIN_UNIX_SOCKET_DIR: join(scratch.dir, "none") })).toMatch(
    /none \(ENOENT\).*Set PLUGIN_UNIX_SOCKET_DIR/,
  );
  expect(readdirSync(scratch.dir)).toEqual([]);
});

test("a temp directory that the handshake line cannot spell is passed over", async () => {
  await using scratch = await Workspace.create();
  mkdirSync(join(scratch.dir, "a|b"));
  await using provider = await start({ TMPDIR: join(scratch.dir, "a|b") });
  expect((await provider.v6.getProviderSchema()).diagnostics).toEqual([]);
});

test("over TCP it takes the first free port of the range, on loopback", async () => {
  using taken = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data() {} } });
  const range = (min, max) => ({ TERRABUN_NETWORK: "tcp", PLUGIN_MIN_PORT: String(min), PLUGIN_MAX_PORT: String(max) });
  await using provider = await start(range(taken.port, taken.port + 50));
  const [host, port] = provider.handshake.address.split(":");
  expect([provider.handshake.network, host]).toEqual(["tcp", "127.0.0.1"]);
  expect(Number(port)).toBeWithin(taken.port + 1, taken.port + 51);

  expect(await failure(range(taken.port, taken.port))).toContain(`No port from ${taken.port} to ${taken.port} is free`);
  expect(await failure(range(2000, 1000))).toContain("the lower one first");
});

test("Terraform applies over TCP, as it does on Windows", async () => {
  // With nowhere to put a socket, only TCP can work.
  const env = { TERRABUN_NETWORK: "tcp", PLUGIN_UNIX_SOCKET_DIR: "/dev/null/none" };
  await using workspace = await Workspace.create({
    provider: await echo(),
    config: 'resource "echo_text" "a" { text = "a" }',
    env,
  });
  expect((await workspace.apply()).actions).toEqual({ "echo_text.a": "create" });
});
