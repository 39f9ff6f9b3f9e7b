/** Runs the README's provider, of today or of a release, against the mock API. */
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MockApi } from "../mock/api.ts";
import { leftovers } from "../support/leftovers.ts";
import { FROM_SOURCE } from "../types/tsc.ts";
import { readPage } from "./pages.ts";

export const README_PROVIDER = readPage("README.md").blocks.find(({ language }) => language === "ts").code;

export const CREATED_AT = "2024-05-06T07:08:09Z";

/** The API that the README has in mind. Its PATCH merges at any depth. */
export const readmeApi = () => new MockApi({ rewrite: (object) => ({ createdAt: CREATED_AT, ...object }) });

/** Replaces a text that must be there. */
export function edited(code: string, from: string, to: string): string {
  if (!code.includes(from)) throw new Error(`The program has no ${from}.`);
  return code.replace(from, to);
}

/** A program's exports, with today's terrabun. */
export function load(code: string) {
  const folder = mkdtempSync(join(tmpdir(), "terrabun-program-"));
  leftovers.push(folder);
  const file = join(folder, "program.ts");
  writeFileSync(
    file,
    code.replace(/"(terrabun[/\w]*)"/g, (_, name) => JSON.stringify(FROM_SOURCE.paths[name][0])),
  );
  return import(file);
}

/** The provider, with nothing changed but the URL of its API. */
export async function providerFor(api: MockApi, code: string) {
  return (await load(edited(code, "https://api.acme.example", api.url))).default;
}
