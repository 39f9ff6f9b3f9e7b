import { appendFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { defineProvider, t } from "terrabun";

/** Each module calls this, so each has a client of its own. The folder `root` stands in for an API. */
export const defineLab = () =>
  defineProvider({
    address: "registry.terraform.io/terrabun/lab",
    schema: { root: t.string() },
    configure({ config: { root } }) {
      mkdirSync(join(root, "machines"), { recursive: true });
      return {
        root,
        machine: (id: string) => Bun.file(join(root, "machines", id)),
        /** Tells the test what a handler did. */
        note: (event: string) => appendFileSync(join(root, "events"), `${event}\n`),
      };
    },
  });

export const aborted = (signal: AbortSignal) =>
  new Promise<never>((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
