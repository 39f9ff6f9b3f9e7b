import { existsSync } from "node:fs";
import { readText } from "../../release/text.ts";
import { isPlainObject } from "../values/describe.ts";

/** The settings that several commands share, with the commands that take each. */
export const SHARED: Readonly<Record<string, readonly string[]>> = {
  entry: ["build", "dev", "docs", "release"],
  protocol: ["build", "dev", "release"],
  outdir: ["build", "release"],
  libc: ["build", "release"],
  asset: ["build", "release"],
  "optional-addon": ["build", "release"],
  source: ["build", "release"],
  "trim-unnamed": ["build", "release"],
  target: ["release"],
};

/** A key of one of these names holds flags for that command alone. */
const SECTIONS = ["generate", "build", "dev", "docs", "diff", "release", "verify", "publish"];

/** Inside `publish`, a key of one of these names holds flags for that destination alone. */
const DESTINATIONS = ["github", "hcp", "static"];

const mistake = (key: string, problem: string): Error => new Error(`"${key}" in package.json ${problem}`);

const isText = (value: unknown): boolean => typeof value === "string" && value.trim() !== "";

/** Commands check their own flags, but yargs would drop or convert a value that no command line could give. */
function checkValue(path: string, name: string, value: unknown): void {
  const isTexts = [value].flat().length > 0 && [value].flat().every(isText);
  if (name === "entry" && !isTexts) throw mistake(path, 'must be a path or a list of paths, such as "src/main.ts".');
  if (!isTexts && typeof value !== "number" && typeof value !== "boolean") {
    throw mistake(path, `is ${JSON.stringify(value)}. Give text, a number, true, false or a list of text.`);
  }
}

function checkFlags(section: string, flags: object): void {
  for (const [name, value] of Object.entries(flags)) {
    const isDestination = section === "terrabun.publish" && DESTINATIONS.includes(name);
    if (!isDestination) checkValue(`${section}.${name}`, name, value);
    else if (isPlainObject(value)) checkFlags(`${section}.${name}`, value);
    else throw mistake(`${section}.${name}`, "must be an object of that destination's flags.");
  }
}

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
  if (!isPlainObject(settings)) throw mistake("terrabun", 'must be an object, such as { "entry": "src/main.ts" }.');
  for (const [key, value] of Object.entries(settings)) {
    const path = `terrabun.${key}`;
    if (Object.hasOwn(SHARED, key)) checkValue(path, key, value);
    else if (SECTIONS.includes(key) && isPlainObject(value)) checkFlags(path, value);
    else if (key !== "openapi") {
      const known = `${Object.keys(SHARED).join(", ")}, openapi, or a command's name with an object of its flags`;
      throw mistake(path, `is not a setting. Use ${known}.`);
    }
  }
  return settings;
}

/** `terrabun generate` checks this block itself. */
export const readOpenApiSettings = async (): Promise<unknown> => (await readAll()).openapi;

/** The values for a command's flags from the `terrabun` key of package.json. */
export async function readSettings(command: string, args: readonly string[] = []): Promise<Record<string, unknown>> {
  if (!SECTIONS.includes(command)) return {};
  const all = await readAll();
  const shared = Object.entries(all).filter(([key]) => SHARED[key]?.includes(command));
  const own = Object.entries(all[command] ?? {});
  const isDestination = (name: string): boolean => command === "publish" && DESTINATIONS.includes(name);
  const destination = own.find(([name]) => name === args.find(isDestination))?.[1];
  return { ...Object.fromEntries([...shared, ...own.filter(([name]) => !isDestination(name))]), ...destination };
}
