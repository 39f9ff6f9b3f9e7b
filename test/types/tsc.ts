import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const ROOT = join(import.meta.dir, "../..");

export interface TypeProblem {
  /** Relative to the project. Empty for a problem with the project itself. */
  readonly file: string;
  readonly line: number;
  readonly message: string;
}

export interface Checked {
  readonly problems: TypeProblem[];
  readonly output: string;
}

const DEFAULTS = {
  target: "esnext",
  module: "preserve",
  moduleResolution: "bundler",
  moduleDetection: "force",
  lib: ["esnext"],
  typeRoots: [join(ROOT, "node_modules")],
  types: ["bun-types"],
  strict: true,
  verbatimModuleSyntax: true,
  allowImportingTsExtensions: true,
  resolveJsonModule: true,
  skipLibCheck: true,
  noEmit: true,
};

/** A TypeScript project in a temporary directory. */
export class Project implements Disposable {
  readonly directory = mkdtempSync(join(tmpdir(), "terrabun-types-"));

  write(name: string, text: string): void {
    const path = join(this.directory, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }

  /** Runs the compiler on the files that `include` matches. */
  async check(include: string[], options: object = {}, flags: string[] = []): Promise<Checked> {
    this.write("tsconfig.json", JSON.stringify({ compilerOptions: { ...DEFAULTS, ...options }, include }));
    const tsc = Bun.spawn([join(ROOT, "node_modules/.bin/tsc"), "--pretty", "false", ...flags], {
      cwd: this.directory,
      stderr: "inherit",
    });
    const output = await tsc.stdout.text();
    const problems = Array.from(
      output.matchAll(/^(?:(.+)\((\d+),\d+\): )?error (TS\d+: .*(?:\n .*)*)/gm),
      ([, file = "", line = "0", message = ""]) => ({ file, line: Number(line), message }),
    );
    if ((await tsc.exited) !== 0 && problems.length === 0) throw new Error(`tsc failed:\n${output}`);
    return { problems, output };
  }

  /** Adds the package as users get it: declarations, of which they can name only what its `exports` reach. */
  async install(): Promise<void> {
    const installed = join(this.directory, "node_modules/terrabun");
    cpSync(join(ROOT, "package.json"), join(installed, "package.json"));
    const { problems, output } = await this.check([join(ROOT, "src/index.ts"), join(ROOT, "src/rest/index.ts")], {
      noEmit: false,
      declaration: true,
      emitDeclarationOnly: true,
      rootDir: ROOT,
      outDir: join(installed, "types"),
    });
    if (problems.length > 0) throw new Error(output);
  }

  [Symbol.dispose](): void {
    rmSync(this.directory, { recursive: true, force: true });
  }
}

/** Compiler options under which a project imports this repository's source, and its dependencies. */
export const FROM_SOURCE = {
  paths: {
    terrabun: [join(ROOT, "src/index.ts")],
    "terrabun/rest": [join(ROOT, "src/rest/index.ts")],
    "terrabun/testing": [join(ROOT, "src/testing/index.ts")],
    zod: [join(ROOT, "node_modules/zod")],
  },
};
