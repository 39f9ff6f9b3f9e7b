/** Makes 20,000 calls (or as many as the first argument says) to one `--debug` process. Fails if its memory keeps growing. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { credentials } from "@grpc/grpc-js";
import { compile } from "../../release/compile.ts";
import { loadProject } from "../../src/cli/project.ts";
import { ProviderDefinition } from "../../src/protocol/generated/tfplugin6.ts";
import { Connection } from "../../src/testing/grpc/client.ts";
import { median } from "../bench/sample.ts";

const CALLS = Number(process.argv[2] ?? 20_000);
/** Each connection stands for one Terraform command. */
const CALLS_PER_CONNECTION = 100;
/** How much more memory the last quarter of the run may use than the third. */
const TOLERANCE = 1.05;

async function socketOf(output: ReadableStream<Uint8Array>): Promise<string> {
  let text = "";
  for await (const chunk of output.values({ preventCancel: true })) {
    text += Buffer.from(chunk).toString();
    const socket = /"String":"([^"]+)"/.exec(text)?.[1];
    if (socket) return socket;
  }
  throw new Error(`The provider did not start: ${text}`);
}

async function command(socket: string): Promise<void> {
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
  connection.close();
}

const residentMiB = (pid: number): number =>
  Number(Bun.spawnSync(["ps", "-o", "rss=", "-p", String(pid)]).stdout) / 1024;

const work = mkdtempSync(join(tmpdir(), "soak-"));
process.on("exit", () => rmSync(work, { recursive: true, force: true }));
const outfile = join(work, "terraform-provider-soak");
await compile(await loadProject({ entry: [join(import.meta.dir, "provider.ts")] }), { outfile, version: "1.0.0" });

const provider = Bun.spawn([outfile, "--debug"], { stdout: "pipe" });
try {
  const socket = await socketOf(provider.stdout);
  const quarters: number[] = [];
  for (let quarter = 1; quarter <= 4; quarter++) {
    const samples: number[] = [];
    for (let calls = 0; calls < CALLS / 4; calls += CALLS_PER_CONNECTION) {
      await command(socket);
      samples.push(residentMiB(provider.pid));
    }
    quarters.push(median(samples));
    console.log(`up to ${(CALLS * quarter) / 4} calls: ${median(samples).toFixed(1)} MiB`);
  }
  const [, , third = 0, last = 0] = quarters;
  const level = last > 0 && last <= third * TOLERANCE;
  console.log(level ? "Memory has levelled off." : "Memory is still growing.");
  process.exitCode = level ? 0 : 1;
} finally {
  provider.kill("SIGINT");
  await provider.exited;
}
