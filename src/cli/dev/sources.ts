import { statSync } from "node:fs";
import { join, sep } from "node:path";

/** The SDK serves every version of the author's code, so there must stay one copy of it. */
const SDK = join(import.meta.dir, "../..") + sep;

const isAuthors = (path: string): boolean => !path.startsWith(SDK) && !path.includes(`${sep}node_modules${sep}`);

/** Differs after any save, be it in place or by renaming another file over this one. */
function stampOf(path: string): string {
  try {
    const { ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
    return `${ino} ${size} ${mtimeNs} ${ctimeNs}`;
  } catch {
    return "missing";
  }
}

/** The author's files that this process has imported, each as it was just before Bun read it. */
export class Sources {
  readonly #stamps = new Map<string, string>();

  constructor(private readonly entries: readonly string[]) {}

  changed(): boolean {
    return this.#stamps.entries().some(([path, stamp]) => stampOf(path) !== stamp);
  }

  /** Makes the next import of each file read it again. Code that is running keeps the modules that it has. */
  forget(): void {
    const paths = [...this.#stamps.keys()];
    // `require.cache` cannot drop a module whose import failed halfway, which would then be served stale for good.
    // Replacing it by a virtual module does drop it.
    Bun.plugin({
      name: "forget",
      setup(build) {
        for (const path of paths) build.module(path, () => ({ contents: "", loader: "js" }));
      },
    });
    Bun.plugin.clearAll();
    for (const path of paths) delete require.cache[path];

    this.#stamps.clear();
    for (const path of this.entries) this.#stamps.set(path, stampOf(path));
    Bun.plugin({
      name: "track",
      setup: (build) => {
        build.onLoad({ filter: /./ }, ({ path }) => {
          if (isAuthors(path)) this.#stamps.set(path, stampOf(path));
          return undefined;
        });
      },
    });
  }
}
