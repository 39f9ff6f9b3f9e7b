/** Times what an author waits for: the commands, and a first call through the tester. */
import { join } from "node:path";
import { type Trial, timed } from "./sample.ts";

const ROOT = join(import.meta.dir, "../..");
const TERRABUN = [process.execPath, join(ROOT, "src/cli/bin.js")];

function spawn(command: string[]): Bun.Subprocess<"ignore", "pipe", "pipe"> {
  return Bun.spawn(command, { cwd: ROOT, stdio: ["ignore", "pipe", "pipe"] });
}

async function finish(command: string[]): Promise<void> {
  const child = spawn(command);
  const [code, errors] = await Promise.all([child.exited, child.stderr.text(), child.stdout.text()]);
  if (code !== 0) throw new Error(`${command.join(" ")} exited with ${code}:\n${errors}`);
}

async function untilServing(entry: string): Promise<number> {
  const start = performance.now();
  await using child = spawn([...TERRABUN, "dev", entry]);
  let output = "";
  for await (const chunk of child.stdout) {
    output += Buffer.from(chunk);
    if (output.includes("TF_REATTACH_PROVIDERS=")) return performance.now() - start;
  }
  throw new Error(`terrabun dev ended early:\n${await child.stderr.text()}`);
}

/** The trials for one entry file, by what they measure. */
export const toolTrials = (entry: string, outdir: string): Record<string, Trial> => ({
  "`terrabun build`": () => timed(() => finish([...TERRABUN, "build", entry, "--outdir", outdir])),
  "`terrabun build --aot`": () => timed(() => finish([...TERRABUN, "build", entry, "--aot", "--outdir", outdir])),
  "`terrabun dev`, until it serves": () => untilServing(entry),
  "a process that makes one call through the tester": () =>
    timed(() => finish([process.execPath, join(import.meta.dir, "first-call.ts"), entry])),
});
