import { afterAll } from "bun:test";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const ROOT = join(import.meta.dir, "../..");
export const BIN = join(ROOT, "src/cli/bin.js");

/** Makes folders outside the checkout, each with a space in its path, that last until the test file ends. */
export function folders(): (files?: Record<string, string | Uint8Array>) => string {
  const base = realpathSync(mkdtempSync(join(tmpdir(), "terrabun kit ")));
  afterAll(() => rmSync(base, { recursive: true, force: true }), 120_000);
  return (files = {}) => write(mkdtempSync(join(base, "project ")), files);
}

export function write(folder: string, files: Record<string, string | Uint8Array>): string {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export interface Outcome {
  code: number;
  stdout: string;
  stderr: string;
}

export async function spawn(cwd: string, command: string[], env = process.env): Promise<Outcome> {
  const child = Bun.spawn(command, { cwd, env, stdin: "ignore", stdout: "pipe", stderr: "pipe" });
  const [code, stdout, stderr] = await Promise.all([child.exited, child.stdout.text(), child.stderr.text()]);
  return { code, stdout, stderr };
}

/** Runs the checkout's command line. */
export const terrabun = (cwd: string, ...args: string[]): Promise<Outcome> =>
  spawn(cwd, [process.execPath, BIN, ...args]);

/** An entry file with one data source, for a folder where the package is not installed. */
export const entry = (name: string, description = ""): string => `
import { defineProvider, t } from ${JSON.stringify(join(ROOT, "src/index.ts"))};
const acme = defineProvider({ address: "acme/acme" });
const schema = { id: t.string() };
export default acme.module([
  acme.dataSource({ name: "${name}", description: ${JSON.stringify(description)}, schema, read() {} }),
]);
`;

export const utf16 = (text: string): Uint8Array => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
