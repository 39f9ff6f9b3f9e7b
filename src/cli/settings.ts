import { existsSync } from "node:fs";
import { readText } from "../../release/text.ts";
import { isPlainObject } from "../values/describe.ts";

/** The settings that several commands share, with the commands that take each. */
const SHARED: Record<string, readonly string[]> = {
  entry: ["build", "dev", "docs", "release"],
  protocol: ["build", "dev", "release"],
  outdir: ["build", "release"],
  libc: ["build", "release"],
  target: ["release"],
};

/** A key of one of these names holds flags for that command alone. */
const SECTIONS = ["build", "dev", "docs", "release", "verify", "publish"];

async function readAll(): Promise<Record<string, unknown>> {
  if (!existsSync("package.json")) return {};
  const text = await readText("package.json");
  let manifest: unknown;
  try {
    manifest = JSON.parse(text);
  } catch (error) {
    throw new Error(`package.json is not valid JSON: ${(error as Error).message}`);
  }
  const settings = isPlainObject(manifest) ? (manifest.terrabun ?? {}) : {};
  if (!isPlainObject(settings))
    throw new Error('"terrabun" in package.json must be an object, such as { "entry": "src/main.ts" }.');
  for (const [key, value] of Object.entries(settings)) {
    if (Object.hasOwn(SHARED, key) || (SECTIONS.includes(key) && isPlainObject(value))) continue;
    const known = `${Object.keys(SHARED).join(", ")}, or a command's name with an object of its flags`;
    throw new Error(`"terrabun.${key}" in package.json is not a setting. Use ${known}.`);
  }
  return settings;
}

/** The values for a command's flags from the `terrabun` key of package.json. */
export async function readSettings(command: string): Promise<Record<string, unknown>> {
  if (!SECTIONS.includes(command)) return {};
  const all = await readAll();
  const shared = Object.entries(all).filter(([key]) => SHARED[key]?.includes(command));
  return { ...Object.fromEntries(shared), ...(all[command] as object | undefined) };
}
