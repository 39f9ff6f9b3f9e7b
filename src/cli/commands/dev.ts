import { realpathSync } from "node:fs";
import type { CommandModule } from "yargs";
import { findTerraform } from "../../testing/terraform/find.ts";
import { DEFAULT_PORT, inspectorPort, openInspector, waitForDebugger } from "../dev/inspector.ts";
import { say } from "../dev/load.ts";
import { serveAndReload, serveOnce } from "../dev/serve.ts";
import { explain } from "../explain.ts";
import { type ProjectFlags, resolveEntries, withEntry, withProtocol } from "../project.ts";
import { textFlag } from "../text-flag.ts";

interface DevFlags extends ProjectFlags {
  inspect?: number | undefined;
  terraform?: string | undefined;
  // Not "env-file", which Node takes for its own wherever it stands.
  "reattach-file"?: string | undefined;
}

/** What follows `--`, as it was typed: yargs would turn some of it into numbers. */
function terraformArguments(): string[] {
  const dashes = process.argv.indexOf("--");
  return dashes < 0 ? [] : process.argv.slice(dashes + 1);
}

export const dev: CommandModule<object, DevFlags> = {
  command: "dev [entry...]",
  describe: "Serve the provider from source, reloading on save",
  builder: (yargs) =>
    withProtocol(withEntry(yargs))
      .options({
        "reattach-file": textFlag("reattach-file", "Also write TF_REATTACH_PROVIDERS to this env file"),
        inspect: {
          type: "string",
          describe: `Let a debugger attach on 127.0.0.1, at port ${DEFAULT_PORT} or the one given`,
          coerce: inspectorPort,
        },
        terraform: textFlag("terraform", "The program for what follows -- (default: terraform, else tofu)"),
      })
      .example("$0 dev", "Serve until Ctrl-C, for Terraform in another terminal")
      .example("$0 dev -- -chdir=examples/basic plan", "Run one Terraform command")
      .example("$0 dev --inspect -- apply", "Wait for a debugger, then apply"),
  async handler(flags) {
    const modules = {
      entries: resolveEntries(flags.entry).map((path) => realpathSync(path)),
      protocol: flags.protocol,
    };
    const args = terraformArguments();
    const command = args.length > 0 ? [findTerraform(flags.terraform).path, ...args] : undefined;
    if (flags.inspect !== undefined) openInspector(flags.inspect);
    if (flags.inspect !== undefined && command) {
      say("Waiting for a debugger to attach.");
      waitForDebugger();
    }
    await (command ? serveOnce(modules, command) : serveAndReload(modules, flags["reattach-file"])).catch((error) => {
      say(explain(error));
      process.exit(1);
    });
  },
};
