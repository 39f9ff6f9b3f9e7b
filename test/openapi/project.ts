/** Generated providers for tests: as `terrabun new` lays them out, without the packing and the docs. */
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { generate } from "../../src/openapi/generate.ts";
import { starterFiles } from "../../src/openapi/project/starter.ts";
import { Document } from "../../src/openapi/read/document.ts";
import { companionsOf } from "../../src/openapi/samples/companions.ts";
import { Workspace } from "../../src/testing/index.ts";
import { ROOT, spawn, write } from "../kit/cli.ts";

/** Lets what is generated in or under `folder` import this checkout. */
export function link(folder) {
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/terrabun"), "junction");
  return folder;
}

/** `document` is a path, or the document itself. */
export async function generateInto(folder, document, settings = {}) {
  const path =
    typeof document === "string" ? document : join(write(folder, { "api.json": JSON.stringify(document) }), "api.json");
  const { inferred, files } = await generate(new Document(path), { document: path, name: "acme", ...settings });
  const companions = await companionsOf(inferred);
  write(join(folder, "src/generated"), Object.fromEntries(files));
  write(folder, Object.fromEntries([...(await starterFiles("acme/acme", inferred)), ...companions]));
  const examples = [...companions].filter(([name]) => name.endsWith(".tf")).map(([, text]) => text);
  const load = async () => (await import(join(folder, "src/index.ts"))).default;
  return { folder, inferred, files, companions, examples: examples.join("\n"), report: files.get("report.txt"), load };
}

/** What Terraform has against a project's examples. */
export async function exampleErrors({ load, examples }) {
  await using workspace = await Workspace.create({ provider: await load(), config: examples });
  return (await workspace.validate({ allowErrors: true })).errors.map(
    ({ address, summary, detail }) => `${address}: ${summary}: ${detail}`,
  );
}

/** The compiler's complaints about all projects under `folder`, with a new project's options and no unused names. */
export async function typeErrors(folder) {
  const { compilerOptions } = await Bun.file(join(ROOT, "template/_tsconfig.json")).json();
  const entries = {
    terrabun: "src/index.ts",
    "terrabun/rest": "src/rest/index.ts",
    "terrabun/testing": "src/testing/index.ts",
  };
  const paths = Object.fromEntries(Object.entries(entries).map(([name, path]) => [name, [join(ROOT, path)]]));
  const options = {
    ...compilerOptions,
    paths,
    typeRoots: [join(ROOT, "node_modules")],
    noUnusedLocals: true,
    noUnusedParameters: true,
  };
  write(folder, { "tsconfig.json": JSON.stringify({ compilerOptions: options, include: ["**/src", "**/test"] }) });
  const { stdout, stderr } = await spawn(folder, [join(ROOT, "node_modules/.bin/tsc")]);
  return stdout + stderr;
}
