import yargs from "yargs";
import manifest from "../../package.json";
import { build } from "./commands/build.ts";
import { publish } from "./commands/publish.ts";
import { release } from "./commands/release.ts";
import { verify } from "./commands/verify.ts";
import { explain } from "./explain.ts";
import { readSettings } from "./settings.ts";

async function run(args: string[]): Promise<void> {
  const { entry, ...settings } = await readSettings(args[0] ?? "");
  await yargs(args)
    .scriptName("terrabun")
    .usage("$0 <command>\n\nWrite a Terraform or OpenTofu provider in TypeScript, and ship it as one executable.")
    .config(settings)
    // yargs lets an empty list of positionals win over settings.
    .middleware((flags) => {
      if (entry !== undefined && Array.isArray(flags.entry ?? []) && !(flags.entry as string[] | undefined)?.length)
        flags.entry = [entry].flat();
    })
    .command(build)
    .command(release)
    .command(verify)
    .command(publish)
    .demandCommand(1, "Name a command.")
    .recommendCommands()
    .strict()
    .version(manifest.version)
    .alias("help", "h")
    .locale("en")
    .wrap(Math.min(120, process.stdout.columns || 100))
    .fail((message, error) => {
      throw error ?? new Error(`${message}\nSee terrabun --help, or terrabun <command> --help.`);
    })
    .parseAsync();
}

try {
  await run(process.argv.slice(2));
} catch (error) {
  console.error(`terrabun: ${explain(error)}`);
  process.exitCode = 1;
}
// A timer or connection that a module opened on import must not keep the command running.
process.exit();
