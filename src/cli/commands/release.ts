import type { CommandModule } from "yargs";
import { makeRelease } from "../../../release/release.ts";
import { describeRelease } from "../../../release/report.ts";
import { loadSigner } from "../../../release/signing/signer.ts";
import { parseTargets, TARGETS } from "../../../release/targets.ts";
import { parseVersion, versionFromGit } from "../../../release/version.ts";
import { type CompileFlags, modeOf, withCompileFlags } from "../compile-flags.ts";
import { loadProject } from "../project.ts";
import { textFlag } from "../text-flag.ts";

interface ReleaseFlags extends CompileFlags {
  version?: string | undefined;
  target?: string[] | undefined;
  sign: boolean;
  "key-file"?: string | undefined;
}

export const release: CommandModule<object, ReleaseFlags> = {
  command: "release [entry...]",
  describe: "Build signed, registry-ready zips for every platform",
  builder: (yargs) =>
    withCompileFlags(yargs)
      .options({
        version: textFlag("version", "By default this commit's git tag"),
        target: { type: "string", array: true, requiresArg: true, describe: `By default ${TARGETS.join(", ")}` },
        sign: { type: "boolean", default: true, describe: "--no-sign makes a release for mirrors only" },
        "key-file": textFlag("key-file", "The path of the OpenPGP private key to sign with"),
      })
      .example("$0 release --version 1.0.0", "Sign with the key in the environment")
      .example("$0 release --key-file key.asc --libc both", "Release the tagged commit, for Alpine too")
      .example("$0 release --target linux_amd64 --no-sign", "A quick one for a mirror")
      .epilog("Without --key-file the key is GPG_PRIVATE_KEY, or GPG_FINGERPRINT in your gpg. PASSPHRASE unlocks it."),
  async handler(flags) {
    const { outdir, libc = "glibc" } = flags;
    const version = flags.version === undefined ? versionFromGit(process.cwd()) : parseVersion(flags.version);
    const targets = parseTargets(flags.target ?? TARGETS);
    const mode = modeOf(flags);
    const signer = flags.sign ? await loadSigner(process.env, flags.keyFile) : undefined;
    const project = await loadProject(flags);
    const progress = (line: string): void => console.error(line);
    const made = await makeRelease(project, { version, outdir, targets, libc, mode, signer, progress });
    console.log(`\n${await describeRelease(made)}\nWritten to ${outdir}. Next: terrabun publish --help`);
  },
};
