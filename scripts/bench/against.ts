/** Builds the same providers with this checkout and with another, such as the last release, and compares them. */
import { cpSync, statSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Mode } from "../../release/build/compile.ts";
import { firstLineTrial } from "./handshake.ts";
import { measureLifecycle, OBJECTS } from "./lifecycle.ts";
import { zipOf } from "./package.ts";
import { compare, heading, row, timesRow } from "./table.ts";
import { Workload } from "./workload.ts";

const THIS_CHECKOUT = join(import.meta.dir, "../..");

const BUILD_FLAGS: Readonly<Record<Mode, readonly string[]>> = { aot: ["--aot"], trimmed: [], stable: ["--no-trim"] };

/** None of them uses `restResource`. The large one's handlers are the small one's, so only its launch is measured. */
const PROVIDERS = [
  { title: "Without `terrabun/rest`", entry: "provider.ts", hasLifecycle: true },
  { title: "With 300 more types", entry: "large-provider.ts", hasLifecycle: false },
  { title: "With `restClient`", entry: "rest/naive-provider.ts", hasLifecycle: true },
];

/** A checkout's SDK with this one's providers. Paths go into an executable, so both copies have the same layout. */
function stage(checkout: string, folder: string): string {
  for (const name of ["src", "release", "package.json", "tsconfig.json"]) {
    cpSync(join(checkout, name), join(folder, name), { recursive: true });
  }
  cpSync(import.meta.dir, join(folder, "bench"), { recursive: true });
  symlinkSync(resolve(checkout, "node_modules"), join(folder, "node_modules"), "junction");
  return folder;
}

/** It goes through the checkout's own command, since its modules may differ from these. */
function build(folder: string, entry: string, mode: Mode): string {
  const command = [process.execPath, "src/cli/bin.js", "build", join("bench", entry), ...BUILD_FLAGS[mode]];
  const { success, stderr } = Bun.spawnSync(command, { cwd: folder });
  if (!success) throw new Error(`Building ${entry} in ${folder} failed:\n${stderr}`);
  return join(folder, "dist/terraform-provider-bench");
}

function sizeRow(workloads: readonly Workload[]): void {
  const [theirs = 0, ours = 0] = workloads.map(({ executable }) => statSync(executable).size);
  const growth = (ours - theirs).toLocaleString("en", { signDisplay: "always" });
  row("executable, in bytes", theirs.toLocaleString("en"), `${growth} (${(ours / theirs).toFixed(3)}×)`);
}

export async function reportAgainst(checkout: string, mode: Mode, work: string, rounds: number): Promise<void> {
  const folders = [stage(checkout, join(work, "that")), stage(THIS_CHECKOUT, join(work, "this"))];

  for (const { title, entry, hasLifecycle } of PROVIDERS) {
    const workloads: Workload[] = [];
    for (const folder of folders) {
      const archive = await zipOf(build(folder, entry, mode));
      workloads.push(await Workload.create(join(folder, "workloads", entry), archive));
    }

    heading(title, "The other checkout", "This one");
    sizeRow(workloads);
    const launches = await Promise.all(workloads.map(({ executable }) => firstLineTrial(executable, work)));
    await compare("spawn to handshake", launches, 8 * rounds, 3);
    const plans = workloads.map(({ planOneCpu }) => planOneCpu);
    await compare("provider's CPU time in a plan of 1", plans, 8 * rounds);

    if (!hasLifecycle) continue;
    for (const [command, costs] of await measureLifecycle(workloads, rounds)) {
      const times = costs.map(({ cpuMs }) => cpuMs);
      timesRow(`the same for ${OBJECTS}: ${command}`, times);
    }
  }
}
