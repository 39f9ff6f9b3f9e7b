import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { CommandModule } from "yargs";
import { compile } from "../../../release/build/compile.ts";
import { devOverridesAdvice } from "../../../release/build/dev-overrides.ts";
import { smokeTest } from "../../../release/build/smoke.ts";
import { measureCosts } from "../../../release/build/trim/costs.ts";
import { describeCosts, describeEmbedded, megabytes } from "../../../release/report.ts";
import { defaultLibc, executableSuffix, hostTarget, isHost, parseTarget } from "../../../release/targets.ts";
import { parseVersion } from "../../../release/version.ts";
import { type CompileFlags, recipeOf, withCompileFlags } from "../compile-flags.ts";
import { loadProject } from "../project.ts";
import { textFlag } from "../text-flag.ts";

interface BuildFlags extends CompileFlags {
  version: string;
  target?: string | undefined;
}

export const build: CommandModule<object, BuildFlags> = {
  command: "build [entry...]",
  describe: "Compile the provider into one executable, and try it",
  builder: (yargs) =>
    withCompileFlags(yargs)
      .options({
        version: { ...textFlag("version", "The version to stamp in"), default: "0.0.0-dev" },
        target: textFlag("target", "An os_arch other than this machine's"),
      })
      .example("$0 build", "Compile src/index.ts into dist/")
      .example("$0 build compute.ts dns.ts", "Join two modules in one provider")
      .example("$0 build --aot", "Compile to machine code, and say what makes it larger")
      .example("$0 build --target linux_arm64 --libc musl", "Cross-compile for Alpine on ARM"),
  async handler(flags) {
    const version = parseVersion(flags.version);
    const recipe = recipeOf(flags, version);
    const target = flags.target === undefined ? hostTarget() : parseTarget(flags.target);
    // One file has one C library; "both" and "bundled" are settings for releases.
    const libc = flags.libc === "glibc" || flags.libc === "musl" ? flags.libc : defaultLibc(target);
    const project = await loadProject(flags);
    const outfile = join(flags.outdir, `terraform-provider-${project.name}${executableSuffix(target)}`);
    const check = isHost(target, libc) ? (built: string) => smokeTest(built, project.protocols.slice(-1)) : undefined;
    const compiled = await compile(project, { ...recipe, outfile, target, libc, check });
    for (const line of describeEmbedded(compiled)) console.error(line);

    const platform = target.startsWith("linux_") ? `${target} ${libc}` : target;
    const protocols = `protocol ${project.protocols.join(" and ")}`;
    console.log(`Built ${outfile} (${version}, ${platform}, ${protocols}, ${megabytes(statSync(outfile).size)})`);
    const { trimming } = compiled;
    const costs = trimming
      ? await measureCosts(project, recipe, { executable: outfile, trimming, progress: console.error })
      : [];
    if (costs.length > 0) console.log(`\n${describeCosts(costs)}`);
    if (isHost(target, libc)) console.log(`\n${devOverridesAdvice(project.address, resolve(flags.outdir))}`);
  },
};
