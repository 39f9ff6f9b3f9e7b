/** The long fault runs, on `examples/cafe` and on `restResource`: `npm run fault-run -- [--only=cafe|rest] [seed...]`. */
import { faultRun } from "../test/examples/faults/run.ts";

const FAULTS_PER_SEED = 60;
const USAGE =
  "Usage: npm run fault-run -- [--only=cafe|rest] [seed...]\nA seed is any word or number. Default: 1 to 5.";

/** It stands on the tests' mock API, which has no types. A path in a variable keeps the compiler out of that. */
const REST_RUN = "../test/examples/faults/rest/run.ts";

async function cafe(seed: string): Promise<string> {
  const { faults, applies, failedApplies, tainted, told, untold } = await faultRun(seed, FAULTS_PER_SEED);
  return (
    `${faults.length} faults in ${applies} applies, of which ${failedApplies} failed. ` +
    `Objects: ${told} reported to the provider, ${tainted.size} tainted, none lost; ${untold} never reported.`
  );
}

async function rest(seed: string): Promise<string> {
  const { restFaultRun } = await import(REST_RUN);
  const { faults, commands, failedCommands, made, warnedOf } = await restFaultRun(seed, FAULTS_PER_SEED);
  return (
    `${faults.length} faults in ${commands} commands, of which ${failedCommands} failed. ` +
    `Objects: ${made} made, ${warnedOf} left out of state with a warning, none without.`
  );
}

const given = process.argv.slice(2);
const flags = given.filter((word) => word.startsWith("-"));
const seeds = given.filter((word) => !word.startsWith("-"));
const runs = Object.entries({ cafe, rest }).filter(([name]) => flags.every((flag) => flag === `--only=${name}`));
if (runs.length === 0) {
  console.error(USAGE);
  process.exit(2);
}

for (const seed of seeds.length > 0 ? seeds : ["1", "2", "3", "4", "5"]) {
  for (const [name, run] of runs) {
    try {
      console.log(`${name}, seed ${seed}: ok. ${await run(seed)}`);
    } catch (error) {
      console.error(`${name}, seed ${seed}: FAILED.`, error);
      process.exitCode = 1;
    }
  }
}
