import { rmSync, writeFileSync } from "node:fs";
import { type Reattach, type ReattachOptions, serveForReattach } from "./reattach.ts";
import { posixAssignment, reattachInstructions } from "./reattach-text.ts";
import { writeFully } from "./stdio.ts";

/** Serves for reattach until the process is told to end. The first Ctrl-C lets the calls in flight reply. */
export async function serveDebug(
  options: ReattachOptions & { readonly envFile?: string | undefined },
): Promise<Reattach> {
  const { envFile } = options;
  const server = await serveForReattach(options);
  process.on("exit", server.close);
  if (envFile !== undefined) {
    writeFileSync(envFile, `${posixAssignment(server.providers)}\n`, { mode: 0o600 });
    process.on("exit", () => rmSync(envFile, { force: true }));
  }

  let stopping = false;
  const end = async (): Promise<void> => {
    if (!stopping) {
      stopping = true;
      await server.stop();
      // Lets the last replies reach Terraform.
      await Bun.sleep(50);
    }
    process.exit(0);
  };
  process.on("SIGINT", end).on("SIGTERM", end).on("SIGHUP", end);
  writeFully(1, reattachInstructions(server.providers));
  return server;
}
