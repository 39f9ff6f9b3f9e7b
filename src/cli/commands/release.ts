import type { CommandModule } from "yargs";
import { checkCompatibility } from "../../../release/compatibility.ts";
import { makePart, readParts, type Subject } from "../../../release/pack/parts.ts";
import { findPrevious, loadPrevious } from "../../../release/previous.ts";
import { makeRelease } from "../../../release/release.ts";
import { describeRelease } from "../../../release/report.ts";
import { loadSigner } from "../../../release/signing/signer.ts";
import { hostTarget, parseTargets, TARGETS } from "../../../release/targets.ts";
import { parseVersion, versionFromGit } from "../../../release/version.ts";
import { describeProvider } from "../../diff/index.ts";
import { namespaceProblem, parseAddress } from "../../provider/address.ts";
import { type CompileFlags, recipeOf, withCompileFlags } from "../compile-flags.ts";
import { listFlag } from "../list-flag.ts";
import { loadProject, resolveEntries } from "../project.ts";
import { textFlag } from "../text-flag.ts";

interface ReleaseFlags extends CompileFlags {
  version?: string | undefined;
  target?: string[] | undefined;
  include?: string[] | undefined;
  sysroot?: string[] | undefined;
  split: boolean;
  merge?: string[] | undefined;
  previous?: string | undefined;
  "allow-breaking": boolean;
  sign: boolean;
  "key-file"?: string | undefined;
}

async function loadSubject(flags: ReleaseFlags): Promise<Subject> {
  const program = await loadProject(flags);
  return { program, description: describeProvider(program.router), parts: new Map() };
}

export const release: CommandModule<object, ReleaseFlags> = {
  command: "release [entry...]",
  describe: "Build signed, registry-ready zips for every platform",
  builder: (yargs) =>
    withCompileFlags(yargs)
      .options({
        version: textFlag("version", "By default this commit's git tag"),
        target: { type: "string", array: true, requiresArg: true, describe: `By default ${TARGETS.join(", ")}` },
        include: listFlag("include", "Files and folders to put in every zip, beside the licence"),
        sysroot: listFlag("sysroot", "Folders with an unpacked glibc package, for --libc bundled"),
        split: { type: "boolean", default: false, describe: "Build and try only this machine's part, with no key" },
        merge: listFlag("merge", "Folders of parts to join; the other platforms are cross-compiled"),
        previous: textFlag("previous", "The release to compare with; by default the last earlier one in --outdir"),
        "allow-breaking": {
          type: "boolean",
          default: false,
          describe: "Release a breaking change that the version does not announce",
        },
        sign: { type: "boolean", default: true, describe: "--no-sign makes a release for mirrors only" },
        "key-file": textFlag("key-file", "The path of the OpenPGP private key to sign with"),
      })
      .example("$0 release --version 1.0.0", "Sign with the key in the environment")
      .example("$0 release --key-file key.asc --libc bundled", "Release the tagged commit, for Alpine too")
      .example("$0 release --split", "On a machine of each platform: write a part to dist/OS_ARCH/")
      .example("$0 release --merge parts", "On the machine with the key: join the parts and sign")
      .example("$0 release --target linux_amd64 --no-sign", "A quick one for a mirror")
      .epilog("Without --key-file the key is GPG_PRIVATE_KEY, or GPG_FINGERPRINT in your gpg. PASSPHRASE unlocks it."),
  async handler(flags) {
    const { outdir, libc = "glibc", include = [], sysroot: sysroots = [], split, merge = [] } = flags;
    const version = flags.version === undefined ? versionFromGit(process.cwd()) : parseVersion(flags.version);
    const targets = parseTargets(flags.target ?? TARGETS);
    if (split && merge.length > 0) throw new Error("--split makes a part, and --merge joins parts. Leave one out.");
    if (split && !targets.includes(hostTarget())) {
      throw new Error(`--split builds only this machine's platform, ${hostTarget()}, which --target leaves out.`);
    }
    const progress = (line: string): void => console.error(line);
    // A new project sets `aot` in package.json, which must not stand in the way of --no-trim.
    const options = {
      ...recipeOf({ ...flags, aot: flags.aot && flags.trim }, version),
      outdir,
      libc,
      include,
      sysroots,
      progress,
    };
    const signer = flags.sign && !split ? await loadSigner(process.env, flags.keyFile) : undefined;
    const subject =
      merge.length > 0
        ? await readParts(merge, { ...options, entries: resolveEntries(flags.entry), protocol: flags.protocol })
        : await loadSubject(flags);
    const { program, description } = subject;
    const problem = namespaceProblem(parseAddress(program.address));
    if (problem) progress(`Warning: ${problem}`);

    const wanted = { address: program.address, version };
    const previous =
      flags.previous === undefined
        ? await findPrevious(outdir, wanted, progress)
        : await loadPrevious(flags.previous, wanted);
    if (previous) progress(checkCompatibility(previous, { version, description }, flags.allowBreaking));

    if (split) {
      const zip = await makePart(subject, options);
      return console.log(`\nWritten to ${zip}, unsigned. Next, with all the parts: terrabun release --merge ${outdir}`);
    }
    const made = await makeRelease(subject, { ...options, targets, signer });
    console.log(`\n${await describeRelease(made)}\nWritten to ${outdir}. Next: terrabun publish --help`);
  },
};
