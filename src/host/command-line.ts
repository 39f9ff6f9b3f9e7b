import { parseArgs } from "node:util";
import { formatDescription } from "../diff/describe/description.ts";
import { describeProvider } from "../diff/describe/from-router.ts";
import { describeThrown } from "../lifecycle/call/thrown.ts";
import { maskSecrets } from "../log/secrets.ts";
import type { Router } from "../mux/router.ts";
import { type Build, providerName } from "./build.ts";
import { serveDebug } from "./debug/serve.ts";
import { launch } from "./launch.ts";
import { containModules, loadModules } from "./modules.ts";
import { writeFully } from "./stdio.ts";

const OPTIONS = {
  debug: { type: "boolean" },
  "reattach-file": { type: "string" },
  protocol: { type: "string" },
  schema: { type: "boolean" },
  version: { type: "boolean" },
  help: { type: "boolean", short: "h" },
} as const;

function help({ address, protocols }: Build): string {
  return `terraform-provider-${providerName(address)}: the plugin for ${address}

Terraform or OpenTofu starts it by itself. By hand, it takes:

  --debug                 serve until Ctrl-C, and print the TF_REATTACH_PROVIDERS that points Terraform here
  --reattach-file <path>  with --debug, also write that variable to an env file
  --protocol <n>          serve only this protocol (${protocols.join(" or ")})
  --schema                print the whole schema as JSON, for terrabun diff
  --version               print the version
  --help                  print this
`;
}

function parse(args: readonly string[]): ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>["values"] {
  try {
    // Go's flags take one dash.
    return parseArgs({
      args: args.map((arg) => arg.replace(/^-(?=[a-z]{2})/, "--").replace(/^--debug=true$/, "--debug")),
      options: OPTIONS,
    }).values;
  } catch (error) {
    throw new Error(`${(error as Error).message.split(/\. |\n/)[0]}. See --help.`);
  }
}

/** The modules, for a person at a terminal. */
function load({ address, entries }: Build): Promise<Router> {
  containModules(providerName(address), "person");
  return loadModules(entries).catch((error: unknown) => {
    const { summary, detail } = describeThrown(error);
    throw new Error(maskSecrets(`${summary}\n\n${detail ?? ""}`.trim()));
  });
}

/** What a built provider does when a person gives it arguments. */
export async function runCommandLine(build: Build, args: readonly string[]): Promise<void> {
  const flags = parse(args);
  const name = providerName(build.address);
  if (flags.help) return writeFully(1, help(build));
  if (flags.version) return writeFully(1, `terraform-provider-${name} ${build.version}\n`);
  if (flags.schema) {
    writeFully(1, formatDescription(describeProvider(await load(build))));
    // A timer or connection that a module opened must not keep it running.
    process.exit(0);
  }

  const protocols = build.protocols.filter((protocol) => (flags.protocol ?? String(protocol)) === String(protocol));
  const protocol = protocols.at(-1);
  if (!protocol)
    throw new Error(`This provider serves protocol ${build.protocols.join(" and ")}, not ${flags.protocol}.`);
  if (!flags.debug) {
    if (flags["reattach-file"] !== undefined) throw new Error("--reattach-file needs --debug.");
    return launch({ ...build, protocols });
  }

  const router = await load(build);
  const { address, version } = build;
  await serveDebug({ address, version, protocol, router: () => router }, flags["reattach-file"]);
}
