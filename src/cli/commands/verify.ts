import type { CommandModule } from "yargs";
import { findRelease } from "../../../release/find.ts";
import { describeRelease, lockBlock } from "../../../release/report.ts";
import { verifyRelease } from "../../../release/verify.ts";
import { textFlag } from "../text-flag.ts";

interface VerifyArguments {
  dir: string;
  version?: string;
  key?: string;
  "allow-unsigned": boolean;
}

export const verify: CommandModule<object, VerifyArguments> = {
  command: "verify <dir>",
  describe: "Check a release as the registry and Terraform would",
  builder: (yargs) =>
    yargs
      .version(false)
      .positional("dir", { type: "string", demandOption: true, describe: "The folder that holds the release" })
      .options({
        version: textFlag("version", "Which release, if the folder holds several"),
        key: textFlag("key", "The public key to trust, instead of the folder's own"),
        "allow-unsigned": { type: "boolean", default: false, describe: "Accept a release with no signature" },
      })
      .example("$0 verify dist", "Check what terrabun release wrote")
      .example("$0 verify downloads --key acme.asc", "Check downloaded assets against the registered key"),
  async handler({ dir, version, key, allowUnsigned }) {
    const release = await verifyRelease(await findRelease(dir, version), { keyFile: key, allowUnsigned });
    console.log(`${await describeRelease(release)}\n\nFor .terraform.lock.hcl:\n\n${lockBlock(release)}`);
  },
};
