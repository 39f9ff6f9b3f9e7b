/**
 * From an OpenAPI document to a provider's source. `read/` gives operations and shapes, whatever the version; `infer/`
 * finds the resources, and `attributes/` their schemas; `write/` makes the code, which stands on a copy of `support/`;
 * and `samples/` makes examples and tests.
 */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readText } from "../../release/text.ts";
import { type Inferred, infer } from "./infer/provider.ts";
import { readApi } from "./read/api.ts";
import type { Document } from "./read/document.ts";
import { reportOf } from "./report.ts";
import type { Settings } from "./settings.ts";
import { formatted, HEADER } from "./write/code.ts";
import { connectionFile } from "./write/connection.ts";
import { indexFile, lookupFile, pathOf, resourceFile } from "./write/definitions.ts";

export const GENERATED = "src/generated";
export const REPORT = "report.txt";

const SUPPORT = join(import.meta.dir, "support");

export interface Generated {
  readonly inferred: Inferred;
  /** By their paths in `GENERATED`. */
  readonly files: ReadonlyMap<string, string>;
}

export async function generate(document: Document, settings: Settings): Promise<Generated> {
  const inferred = infer(readApi(document), settings);
  const { name, connection, resources, lookups } = inferred;
  const sources: (readonly [string, string])[] = [
    ["connection.ts", connectionFile(name, connection)],
    ["index.ts", indexFile(inferred)],
    ...resources.map((resource) => [pathOf(resource), resourceFile(resource, connection)] as const),
    ...lookups.map((lookup) => [pathOf(lookup), lookupFile(lookup, connection)] as const),
  ];
  const files = new Map(
    await Promise.all(sources.map(async ([path, source]) => [path, await formatted(path, source)] as const)),
  );
  for (const file of readdirSync(SUPPORT).sort())
    files.set(`support/${file}`, `${HEADER}\n${await readText(join(SUPPORT, file))}`);
  return { inferred, files: files.set(REPORT, reportOf(inferred)) };
}
