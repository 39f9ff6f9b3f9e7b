import { expect, test } from "bun:test";
import { launch } from "../../src/client/launch.ts";
import { MAX_MESSAGE_BYTES } from "../../src/host/transport/grpc.ts";
import { UpgradeResourceState_Request } from "../../src/protocol/generated/tfplugin6.ts";
import { Workspace } from "../../src/testing/index.ts";
import { echo, sha256 } from "./echo.ts";

/** Terraform's own output would be as large as the values. */
const text = (bytes) => `sensitive(file("${bytes}.txt"))`;
const filler = (bytes) => "abcdefghi\n".repeat(bytes / 10);

test("200 calls with 300 KB values are served at once", async () => {
  await using workspace = await Workspace.create({ provider: await echo() });
  // Data sources, since Terraform writes its whole state again after each create.
  await workspace.write({
    "300000.txt": filler(300_000),
    "main.tf": `
      data "echo_meeting" "a" {
        count    = 200
        together = 200
        text     = "\${count.index} \${${text(300_000)}}"
      }
      output "digests" { value = sha256(join("", data.echo_meeting.a[*].sha256)) }`,
  });
  const { code, stdout } = await workspace.run("plan", "-parallelism=200");
  const digests = Array.from({ length: 200 }, (_, index) => sha256(`${index} ${filler(300_000)}`));
  expect([code, stdout.match(/digests = "(\w+)"/)?.[1]]).toEqual([0, sha256(digests.join(""))]);
});

test("a 40 MB attribute is applied and plans clean", async () => {
  await using workspace = await Workspace.create({ provider: await echo() });
  await workspace.write({
    "40000000.txt": filler(40e6),
    "main.tf": `resource "echo_text" "a" { text = ${text(40e6)} }`,
  });
  await workspace.apply();
  expect((await workspace.state()).get("echo_text.a").sha256).toBe(sha256(filler(40e6)));
  expect((await workspace.run("plan", "-detailed-exitcode")).code).toBe(0);
});

/** A request to load a state, of exactly this many bytes. */
function stateRequest(bytes) {
  const request = (length) => {
    const json = Buffer.alloc(length, "x");
    json.write('{"text":"');
    json.write('"}', length - 2);
    return { typeName: "echo_text", version: 0, rawState: { json, flatmap: new Map() } };
  };
  const overhead = UpgradeResourceState_Request.encode(request(bytes - 100)).finish().length - (bytes - 100);
  return request(bytes - overhead);
}

test("a state at the message limit is served", async () => {
  await using provider = await launch((await echo()).executable);
  const { upgradedState, diagnostics } = await provider.v6.upgradeResourceState(stateRequest(MAX_MESSAGE_BYTES));
  expect(diagnostics).toEqual([]);
  expect(upgradedState.msgpack.length).toBeWithin(MAX_MESSAGE_BYTES - 100, MAX_MESSAGE_BYTES + 100);
});

test("a state one byte past the limit is refused without being held, and the provider goes on", async () => {
  await using provider = await launch((await echo()).executable);
  const refusal = await provider.v6.upgradeResourceState(stateRequest(MAX_MESSAGE_BYTES + 1)).catch((error) => error);
  expect([refusal.code, refusal.details]).toEqual([8, "Received message larger than max (268435457 vs 268435456)"]);
  expect((await provider.v6.getProviderSchema()).diagnostics).toEqual([]);
  if (process.platform !== "linux") return;
  const peak = (await Bun.file(`/proc/${provider.process.pid}/status`).text()).match(/VmHWM:\s*(\d+) kB/)[1];
  expect(Number(peak) / 1024).toBeLessThan(150);
});
