/** The long fault run on `examples/cafe`: `npm run fault-run -- [seed...]`. */
import { faultRun } from "../test/examples/faults/run.ts";

const FAULTS_PER_SEED = 60;

const given = process.argv.slice(2);
if (given.some((seed) => seed.startsWith("-"))) {
  console.error("Usage: npm run fault-run -- [seed...]\nA seed is any word or number. Default: 1 to 5.");
  process.exit(2);
}

for (const seed of given.length > 0 ? given : ["1", "2", "3", "4", "5"]) {
  try {
    const { faults, applies, failedApplies, tainted, told, untold } = await faultRun(seed, FAULTS_PER_SEED);
    console.log(
      `seed ${seed}: ok. ${faults.length} faults in ${applies} applies, of which ${failedApplies} failed. ` +
        `Objects: ${told} reported to the provider, ${tainted.size} tainted, none lost; ${untold} never reported.`,
    );
  } catch (error) {
    console.error(`seed ${seed}: FAILED.`, error);
    process.exitCode = 1;
  }
}
