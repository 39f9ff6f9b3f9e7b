import yargs, { type Arguments } from "yargs";
import manifest from "../../package.json";
import { COMMANDS, isCommand } from "./commands.ts";
import { readSettings } from "./settings.ts";

/** What yargs knows of the flags that the running command declared. */
interface Declared {
  readonly key: Readonly<Record<string, unknown>>;
  readonly array: readonly string[];
}

/** yargs turns a flag that is given twice into a list, which a command that expects one value would misread. */
function refuseRepeats(flags: Arguments, { key, array }: Declared): true {
  const repeated = Object.keys(key).find((name) => !array.includes(name) && Array.isArray(flags[name]));
  if (repeated !== undefined) throw new Error(`--${repeated} takes one value, and was given several.`);
  return true;
}

/** Replaces those of yargs's messages that do not name the mistake. */
function reword(message: string, first: string): string {
  if (message.startsWith("Not enough non-option")) return "An argument is missing.";
  if (isCommand(first) || !/^[^-]/.test(first)) return message;
  const advice = message.startsWith("Did you mean") ? message : `Use ${Object.keys(COMMANDS).join(", ")}.`;
  return `${JSON.stringify(first)} is not a command. ${advice}`;
}

/** A mistake in the arguments, with the settings that it may have come from and where to read more. */
function usageError(message: string, command: string, settings: object): Error {
  const words = message.split(/[^\w-]+/).map((word) => word.replace(/^--/, ""));
  const suspects = Object.entries(settings)
    .filter(([name]) => words.includes(name))
    .map(([name, value]) => `package.json sets "${name}": ${JSON.stringify(value)} for this command.`);
  return new Error([message, ...suspects, `See terrabun ${command ? `${command} ` : ""}--help.`].join("\n"));
}

/** Runs the command that `given` names. Whatever goes wrong is thrown. */
export async function run(given: readonly string[]): Promise<void> {
  const args = given[0] === "help" ? [...given.slice(1), "--help"] : [...given];
  const [first = ""] = args;
  if (first === "--version" || first === "-v") return console.log(manifest.version);

  const command = isCommand(first) ? first : "";
  if (!command && first.startsWith("-") && args.some(isCommand) && !["--help", "-h"].includes(first)) {
    throw usageError(`Name the command first, then ${first}.`, "", {});
  }
  const wanted = Object.entries(COMMANDS).filter(([name]) => !command || name === command);
  const { entry, ...settings } = await readSettings(command, args);
  await yargs(args)
    .scriptName("terrabun")
    .usage("$0 <command>\n\nWrite a Terraform or OpenTofu provider in TypeScript, and ship it as one executable.")
    .command(await Promise.all(wanted.map(([, load]) => load())))
    .example("$0 new widgets", "Start a provider in terraform-provider-widgets/")
    .example("$0 build --help", "See a command's flags and examples")
    .parserConfiguration({ "dot-notation": false })
    .config(settings)
    // yargs lets an empty list of positionals win over settings.
    .middleware((flags) => {
      if (entry !== undefined && [flags.entry ?? []].flat().length === 0) flags.entry = [entry].flat();
    })
    .check((flags, declared) => refuseRepeats(flags, declared as unknown as Declared))
    .demandCommand(1, `Name a command: ${Object.keys(COMMANDS).join(", ")}.`)
    .recommendCommands()
    .strict()
    .version(manifest.version)
    .alias("help", "h")
    .locale("en")
    .wrap(Math.min(120, process.stdout.columns || 120))
    .exitProcess(false)
    .fail((message, error) => {
      throw message ? usageError(reword(message, first), command, settings) : error;
    })
    .parseAsync();
}
