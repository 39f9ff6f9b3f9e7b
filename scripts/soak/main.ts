/**
 * Makes 20,000 calls (or as many as the first argument says) to one `--debug` process, and fails if it keeps what they
 * leave behind. It counts the objects that survive a full collection: resident memory also grows with compiled code and
 * the allocator's moods. To show that the check can fail, it then runs a provider that leaks.
 */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { credentials } from "@grpc/grpc-js";
import { decode } from "@msgpack/msgpack";
import { compile } from "../../release/build/compile.ts";
import { loadProject } from "../../src/cli/project.ts";
import { Connection } from "../../src/client/connection.ts";
import { ProviderDefinition } from "../../src/protocol/generated/tfplugin6.ts";

const CALLS = Number(process.argv[2] ?? 20_000);
/** Each connection stands for one Terraform command. */
const CALLS_PER_CONNECTION = 100;
/** A leak keeps at least one object for each create, which is one call in five. */
const MAX_OBJECTS_PER_CALL = 0.1;

async function socketOf(output: ReadableStream<Uint8Array>): Promise<string> {
  let text = "";
  for await (const chunk of output.values({ preventCancel: true })) {
    text += Buffer.from(chunk).toString();
    const socket = /"String":"([^"]+)"/.exec(text)?.[1];
    if (socket) return socket;
  }
  throw new Error(`The provider did not start: ${text}`);
}

/** Gives the number of live objects afterwards. */
async function command(socket: string): Promise<number> {
  const connection = new Connection("unix", socket, credentials.createInsecure());
  const provider = connection.stub(ProviderDefinition);
  const typeName = "soak_key";
  const life = async (): Promise<void> => {
    const config = { json: Buffer.from(JSON.stringify({ name: crypto.randomUUID() })), msgpack: new Uint8Array() };
    const validated = await provider.validateResourceConfig({ typeName, config });
    const planned = await provider.planResourceChange({ typeName, config });
    const created = await provider.applyResourceChange({ typeName, config, plannedState: planned.plannedState });
    const read = await provider.readResource({ typeName, currentState: created.newState, private: created.private });
    const deleted = await provider.applyResourceChange({ typeName, priorState: read.newState });
    const [problem] = [validated, planned, created, read, deleted].flatMap(({ diagnostics }) => diagnostics);
    if (problem) throw new Error(`${problem.summary}: ${problem.detail}`);
  };
  await provider.configureProvider();
  await Promise.all(Array.from({ length: CALLS_PER_CONNECTION / 5 }, life));
  const config = { json: Buffer.from("{}"), msgpack: new Uint8Array() };
  const { state } = await provider.readDataSource({ typeName: "soak_heap", config });
  connection.close();
  return (decode(state?.msgpack ?? []) as { objects: number }).objects;
}

const residentMiB = (pid: number): number =>
  Number(Bun.spawnSync(["ps", "-o", "rss=", "-p", String(pid)]).stdout) / 1024;

const work = mkdtempSync(join(tmpdir(), "soak-"));
process.on("exit", () => rmSync(work, { recursive: true, force: true }));
const outfile = join(work, "terraform-provider-soak");
await compile(await loadProject({ entry: [join(import.meta.dir, "provider.ts")] }), { outfile, version: "1.0.0" });

/** How many objects each call of the last half of a run leaves alive. */
async function growth(leaking: boolean): Promise<number> {
  const env = { ...process.env, SOAK_LEAK: leaking ? "1" : "" };
  const provider = Bun.spawn([outfile, "--debug"], { stdout: "pipe", env });
  try {
    const socket = await socketOf(provider.stdout);
    const quarters: number[] = [];
    for (let quarter = 1; quarter <= 4; quarter++) {
      // The store of secrets fills and is halved over and over, so the least is what tells.
      let least = Number.POSITIVE_INFINITY;
      for (let calls = 0; calls < CALLS / 4; calls += CALLS_PER_CONNECTION)
        least = Math.min(least, await command(socket));
      quarters.push(least);
      console.log(`  ${(CALLS * quarter) / 4} calls: ${least} objects, ${residentMiB(provider.pid).toFixed(0)} MiB`);
    }
    const [, second = 0, , last = 0] = quarters;
    return (last - second) / (CALLS / 2);
  } finally {
    provider.kill("SIGINT");
    await provider.exited;
  }
}

for (const leaking of [false, true]) {
  console.log(leaking ? "A provider that leaks, as a control:" : "The SDK:");
  const perCall = await growth(leaking);
  const leaks = perCall > MAX_OBJECTS_PER_CALL;
  console.log(`  ${perCall.toFixed(3)} objects kept for each call: ${leaks ? "a leak" : "steady"}.`);
  if (leaks !== leaking) process.exitCode = 1;
}
