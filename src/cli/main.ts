import { explain } from "./explain.ts";
import { run } from "./run.ts";

try {
  await run(process.argv.slice(2));
} catch (error) {
  console.error(`terrabun: ${explain(error)}`);
  // The 1 of `diff` means that a change is breaking.
  process.exitCode = process.argv[2] === "diff" ? 2 : 1;
}
// A timer or connection that a module opened on import must not keep the command running,
// but exiting drops whatever a slow pipe has not taken yet.
for (const stream of [process.stdout, process.stderr]) {
  await new Promise<void>((done) => stream.on("error", () => done()).end(() => done()));
}
process.exit();
