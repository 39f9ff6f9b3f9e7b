import { reportCrashes } from "../crash.ts";
import { onInterrupt } from "../interrupt.ts";
import { writeFully } from "../stdio.ts";
import { type ReattachOptions, serveForReattach } from "./reattach.ts";
import { writeReattachFile } from "./reattach-file.ts";
import { reattachInstructions } from "./reattach-text.ts";

/** Serves for reattach until the process is told to end. The first Ctrl-C lets the calls in flight reply. */
export async function serveDebug(options: ReattachOptions, reattachFile: string | undefined): Promise<never> {
  const server = serveForReattach(options);
  process.on("exit", server.close);
  if (reattachFile !== undefined) writeReattachFile(reattachFile, server.providers);

  const exit = reportCrashes();
  const interrupted = Promise.withResolvers<void>();
  let interrupts = 0;
  onInterrupt(() => (++interrupts === 1 ? interrupted.resolve() : exit(1)));
  writeFully(1, reattachInstructions(server.providers));

  await interrupted.promise;
  if (server.busy()) writeFully(2, "Stopping the calls in flight. Interrupt again to quit at once and lose them.\n");
  await server.stop();
  await server.finish();
  return exit();
}
