import { explain } from "./explain.ts";
import { run } from "./run.ts";

try {
  await run(process.argv.slice(2));
} catch (error) {
  console.error(`terrabun: ${explain(error)}`);
  process.exitCode = 1;
}
// A timer or connection that a module opened on import must not keep the command running,
// but exiting drops whatever a slow pipe has not taken yet.
for (const stream of [process.stdout, process.stderr]) {
  await new Promise<void>((done) => stream.on("error", () => done()).end(() => done()));
}
process.exit();
