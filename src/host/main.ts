import type { Build } from "./build.ts";
import { launch } from "./launch.ts";
import { writeFully } from "./stdio.ts";

/** The start of every built provider. Terraform passes no arguments, so its launches never load the flag parser. */
export async function main(build: Build): Promise<void> {
  const args = process.argv.slice(2);
  try {
    await (args.length === 0 ? launch(build) : (await import("./command-line.ts")).runCommandLine(build, args));
  } catch (error) {
    // Terraform shows the first line of standard output when it is not a handshake, and hides standard error.
    const underTerraform = process.env.PLUGIN_PROTOCOL_VERSIONS !== undefined;
    writeFully(underTerraform ? 1 : 2, `${error instanceof Error ? error.message : error}\n`);
    process.exit(1);
  }
}
