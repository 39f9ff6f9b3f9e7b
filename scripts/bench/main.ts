/** Releases and installs the benchmark's providers, and compares them with baselines in one interleaved run. */

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { basename, join } from "node:path";
import yargs from "yargs";
import { unzip } from "../../release/archive.ts";
import { compile } from "../../release/build/compile.ts";
import { megabytes } from "../../release/report.ts";
import { loadProject } from "../../src/cli/project.ts";
import { findTerraform } from "../../src/testing/terraform/find.ts";
import { reportAgainst } from "./against.ts";
import { measureGrowth } from "./growth.ts";
import { firstLineTrial } from "./handshake.ts";
import { released, zipOf } from "./package.ts";
import { measureReadAll } from "./read-all.ts";
import { reportRestResource } from "./rest/report.ts";
import { interleave, median, type Trial } from "./sample.ts";
import { compare, heading, ms, row } from "./table.ts";
import { toolTrials } from "./tools.ts";
import { Workload } from "./workload.ts";

const PARTS = ["start", "large", "many", "size", "growth", "read-all", "rest", "tools", "against"] as const;

/** The parts that share the first table, and the small provider. */
const BESIDE_PEERS: readonly string[] = ["start", "large", "many", "size"];

const flags = await yargs(process.argv.slice(2))
  .scriptName("npm run bench --")
  .options({
    peer: { type: "string", array: true, default: [], describe: "Another provider's executable, with the same schema" },
    "large-peer": { type: "string", array: true, default: [], describe: "For each peer, the one with 300 more types" },
    against: { type: "string", describe: "Another checkout of terrabun, with its node_modules, to compare with" },
    mode: { choices: ["trimmed", "stable", "aot"] as const, default: "aot" as const, describe: "How to compile" },
    rounds: {
      type: "number",
      default: 5,
      describe: "Samples of the long measures; the short ones get eight times as many",
    },
    only: { choices: PARTS, array: true, default: PARTS, describe: "Which parts to run" },
  })
  .check(
    ({ peer, largePeer }) =>
      [0, peer.length].includes([largePeer].flat().length) || "Give --large-peer for every peer, or for none.",
  )
  .check(
    ({ only, against }) =>
      against !== undefined || only.length > 1 || only[0] !== "against" || "Name the other checkout with --against.",
  )
  .version(false)
  .strict()
  .parseAsync();

const work = mkdtempSync(join(tmpdir(), "bench-"));
process.on("exit", () => rmSync(work, { recursive: true, force: true }));

async function build(name: string): Promise<string> {
  const outfile = join(work, basename(name));
  await compile(await loadProject({ entry: [join(import.meta.dir, `${name}.ts`)] }), {
    outfile,
    version: "1.0.0",
    mode: flags.mode,
  });
  return outfile;
}

/** The least that a compiled Bun program can do. */
async function buildEmpty(): Promise<string> {
  const [entry, outfile] = [join(work, "empty.ts"), join(work, "empty")];
  writeFileSync(entry, 'console.log("1|");');
  await Bun.build({ entrypoints: [entry], bytecode: true, compile: { outfile } });
  return outfile;
}

const builtin = await Workload.create(join(work, "builtin"));

/** Ours, then the peers. */
async function installed(
  name: string,
  peers: readonly string[],
): Promise<{ zips: Uint8Array[]; providers: Workload[] }> {
  const ours = await released(join(import.meta.dir, `${name}.ts`), flags.mode, work);
  const zips = [ours, ...(await Promise.all(peers.map(zipOf)))];
  return {
    zips,
    providers: await Promise.all(zips.map((archive, at) => Workload.create(join(work, `${name}-${at}`), archive))),
  };
}

const hasFirstTable = flags.only.some((part) => BESIDE_PEERS.includes(part));
const { zips, providers } = hasFirstTable ? await installed("provider", flags.peer) : { zips: [], providers: [] };
const executables = providers.map(({ executable }) => executable);
const each = (pick: (workload: Workload) => Trial): Trial[] => [builtin, ...providers].map(pick);

const { product, version } = findTerraform();
console.log(`${product} ${version}, Bun ${Bun.version}, ${cpus().length} × ${cpus()[0]?.model}. Medians.`);
if (hasFirstTable) heading("Measure", "Baseline", "terrabun", ...flags.peer.map((path) => basename(path)));

if (flags.only.includes("start")) {
  const launches = await Promise.all([await buildEmpty(), ...executables].map((path) => firstLineTrial(path, work)));
  await compare("spawn to handshake", launches, 8 * flags.rounds, 3);
  await compare(
    "plan of 1",
    each(({ planOne }) => planOne),
    8 * flags.rounds,
  );
}
if (flags.only.includes("large")) {
  const large = await installed("large-provider", flags.largePeer);
  await compare(
    "the same, with 300 more types",
    [builtin, ...large.providers].map(({ planOne }) => planOne),
    8 * flags.rounds,
  );
}
if (flags.only.includes("many")) {
  await compare(
    "apply of 1,000",
    each(({ applyMany }) => applyMany),
    Math.ceil(flags.rounds / 2),
    0,
  );
  await compare(
    "no-change plan of 1,000",
    each(({ planMany }) => planMany),
    flags.rounds,
    0,
  );
  const usages = [];
  for (const provider of providers)
    usages.push([await provider.usage(), await provider.usage(), await provider.usage()]);
  row("provider's CPU time in that plan", "", ...usages.map((runs) => ms(median(runs.map(({ cpuMs }) => cpuMs)))));
  row(
    "provider's peak memory in that plan",
    "",
    ...usages.map((runs) => `${(median(runs.map(({ peakBytes }) => peakBytes)) / 2 ** 20).toFixed(0)} MiB`),
  );
}
if (flags.only.includes("size")) {
  const unpacked = await Promise.all(zips.map(unzip));
  row(
    "installed size",
    "",
    ...unpacked.map((files) => megabytes(files.reduce((sum, { content }) => sum + content.length, 0))),
  );
  row("zip", "", ...zips.map(({ length }) => megabytes(length)));
}
if (flags.only.includes("growth")) {
  const growths = await measureGrowth(await build("growth-provider"), flags.rounds);
  heading("Growth", "As named", "Ten times that", "Ratio");
  for (const {
    name,
    times: [small = 0, large = 0],
  } of growths)
    row(name, ms(small), ms(large), `${(large / small).toFixed(1)}×`);
}
if (flags.only.includes("read-all")) {
  const [alone, together] = await measureReadAll(await build("read-all-provider"), Math.ceil(flags.rounds / 2));
  heading("No-change plan of 1,000, at 200 ms a request", "Requests", "Time");
  if (alone && together) {
    row("with `read` alone", String(alone.requests), ms(alone.ms));
    row(
      "with `readAll`",
      String(together.requests),
      `${ms(together.ms)} (${(alone.ms / together.ms).toFixed(1)}× as fast)`,
    );
  }
}
if (flags.only.includes("rest")) await reportRestResource(build, work, flags.rounds);
if (flags.only.includes("tools")) {
  const [small, large] = ["provider", "large-provider"].map((name) =>
    toolTrials(join(import.meta.dir, `${name}.ts`), work),
  );
  heading("Tool", "One type", "With 300 more");
  for (const [name, trial] of Object.entries(small ?? {})) {
    const times = await interleave([trial, large?.[name] ?? trial], flags.rounds);
    row(name, ...times.map(ms));
  }
}
if (flags.only.includes("against") && flags.against !== undefined) {
  await reportAgainst(flags.against, flags.mode, work, flags.rounds);
}
