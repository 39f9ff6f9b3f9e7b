import type { CommandModule } from "yargs";
import { findRelease } from "../../../release/find.ts";
import { githubCredentials, hcpCredentials } from "../../../release/publish/credentials.ts";
import { publishToGitHub } from "../../../release/publish/github.ts";
import { publishToHcp } from "../../../release/publish/hcp.ts";
import { publishToFolder } from "../../../release/publish/static.ts";
import { readText } from "../../../release/text.ts";
import { type Release, verifyRelease } from "../../../release/verify.ts";
import { type Address, parseAddress } from "../../provider/address.ts";
import { readSettings } from "../settings.ts";
import { textFlag } from "../text-flag.ts";

interface Shared {
  from?: string;
  version?: string;
  key?: string;
  "dry-run": boolean;
  "allow-unsigned"?: boolean;
}

const progress = (line: string): void => console.error(line);

/** Nothing is published that `terrabun verify` would refuse. */
async function load(flags: Shared): Promise<Release> {
  const from = flags.from ?? String((await readSettings("release")).outdir ?? "dist");
  const location = await findRelease(from, flags.version);
  return verifyRelease(location, { keyFile: flags.key, allowUnsigned: flags["allow-unsigned"] });
}

function addressOf({ address, dir, names }: Release, flag: string): Address {
  if (address) return address;
  throw new Error(`${dir} has no ${names.address} to say whose provider this is. Pass ${flag}.`);
}

const finish = (flags: Shared, result: string): void =>
  console.log(flags["dry-run"] ? "This was a dry run; nothing was changed." : result);

const github: CommandModule<Shared, Shared & { repo?: string; url?: string; "notes-file"?: string }> = {
  command: "github",
  describe: "Make a GitHub release, from which the public registries take providers",
  builder: (yargs) =>
    yargs
      .options({
        repo: textFlag("repo", "owner/name; by default $GITHUB_REPOSITORY, or else taken from the provider's address"),
        url: textFlag("url", "The API of a GitHub Enterprise Server, such as https://git.example.com/api/v3"),
        "notes-file": textFlag("notes-file", "A Markdown file with the release notes"),
      })
      .example("$0 publish github --from dist", "Publish with the token in GITHUB_TOKEN"),
  async handler(flags) {
    const credentials = githubCredentials(process.env, flags.url);
    const notes = flags.notesFile === undefined ? undefined : await readText(flags.notesFile);
    const release = await load(flags);
    const repo =
      flags.repo ??
      (process.env.GITHUB_REPOSITORY || `${addressOf(release, "--repo").namespace}/terraform-provider-${release.name}`);
    if (!repo.endsWith(`/terraform-provider-${release.name}`)) {
      progress(`The public registries read only a repository named terraform-provider-${release.name}.`);
    }
    const page = await publishToGitHub(release, { ...credentials, repo, notes, dryRun: flags.dryRun, progress });
    finish(flags, `Published: ${page}`);
  },
};

const hcp: CommandModule<Shared, Shared & { organization?: string; url?: string }> = {
  command: "hcp",
  describe: "Upload to the private registry of HCP Terraform or Terraform Enterprise",
  builder: (yargs) =>
    yargs
      .options({
        organization: textFlag("organization", "By default the namespace in the provider's address"),
        url: textFlag("url", "The server; by default $TFE_ADDRESS, or else https://app.terraform.io"),
      })
      .example("$0 publish hcp --from dist --organization acme", "Publish with TFE_TOKEN, or after terraform login"),
  async handler(flags) {
    const credentials = await hcpCredentials(process.env, flags.url);
    const release = await load(flags);
    const organization = flags.organization ?? addressOf(release, "--organization").namespace;
    const source = await publishToHcp(release, { ...credentials, organization, dryRun: flags.dryRun, progress });
    finish(flags, `Published: ${source} ${release.version}`);
  },
};

const folder: CommandModule<Shared, Shared & { to: string; address?: string }> = {
  command: "static",
  describe: "Add the release to a folder that any HTTPS file server serves as a registry and a mirror",
  builder: (yargs) =>
    yargs
      .options({
        to: { ...textFlag("to", "The folder to serve; its earlier versions stay"), demandOption: true },
        address: textFlag("address", "host/namespace/name to file it under; by default the provider's own"),
        "allow-unsigned": { type: "boolean", describe: "Put an unsigned release in the mirror alone" },
      })
      .example("$0 publish static --from dist --to site", "Then serve site/ at the root of a host"),
  async handler(flags) {
    const release = await load(flags);
    const address = flags.address === undefined ? addressOf(release, "--address") : parseAddress(flags.address);
    await publishToFolder(release, { to: flags.to, address, dryRun: flags.dryRun, progress });
    finish(flags, `Published: ${address.source} ${release.version} in ${flags.to}`);
  },
};

export const publish: CommandModule = {
  command: "publish",
  describe: "Upload a release; safe to run again",
  builder: (yargs) =>
    yargs
      .version(false)
      .options({
        from: textFlag("from", "The folder that holds the release; by default where release writes"),
        version: textFlag("version", "Which release, if the folder holds several"),
        key: textFlag("key", "The public key that signed it, instead of the folder's own"),
        "dry-run": { type: "boolean", default: false, describe: "Say what would be done, and change nothing" },
      })
      .command(github)
      .command(hcp)
      .command(folder)
      .demandCommand(1, "Say where to publish: github, hcp or static.")
      .example("$0 publish github --from dist --dry-run", "See what a GitHub release would get")
      .example("$0 publish static --from dist --to site", "Write a registry for a web server"),
  // yargs runs the handler of the destination instead.
  handler() {},
};
