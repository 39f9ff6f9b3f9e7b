/** Puts an API's resources in place of the scaffold's sample. */
import { dirname, join, relative, sep } from "node:path";
import { readText } from "../../../release/text.ts";
import { Examples } from "../../docs/examples.ts";
import { compare } from "../../docs/folder.ts";
import { pagesOf } from "../../docs/pages.ts";
import { GENERATED, generate, REPORT } from "../../openapi/generate.ts";
import { providerBlock, readmeOpening, starterFiles } from "../../openapi/project/starter.ts";
import { Document } from "../../openapi/read/document.ts";
import { summaryOf } from "../../openapi/report.ts";
import { companionsOf } from "../../openapi/samples/companions.ts";
import type { Address } from "../../provider/address.ts";
import type { ProjectFiles } from "../new/scaffold.ts";
import { withStaged } from "./staging.ts";

const slashed = (path: string): string => path.replaceAll(sep, "/");

/** The document's files, in the same places relative to each other. The named one is first. */
function copiesOf({ sources }: Document): Map<string, Uint8Array> {
  let top = dirname(sources[0]?.path ?? ".");
  while (sources.some(({ path }) => relative(top, path).split(sep)[0] === "..")) top = dirname(top);
  return new Map(sources.map(({ path, bytes }) => [`openapi/${slashed(relative(top, path))}`, bytes]));
}

function docsOf(files: ProjectFiles): Promise<[string, string][]> {
  const needed = [...files].filter(([path]) => /^(?:src|examples)\//.test(path));
  return withStaged(needed, async (router, folder) => {
    const pages = await pagesOf(router, new Examples(join(folder, "examples"), readText));
    const changes = await compare(pages, join(folder, "docs"), readText);
    return changes.flatMap((change): [string, string][] =>
      "text" in change ? [[slashed(relative(folder, change.path)), change.text]] : [],
    );
  });
}

export interface FromDocument {
  adapt(files: ProjectFiles): Promise<void>;
  readonly report: string;
}

export async function fromDocument(path: string, { name, source }: Address): Promise<FromDocument> {
  const document = new Document(path);
  const copies = copiesOf(document);
  const settings = { document: [...copies.keys()][0] ?? "", name };
  const { inferred, files: generated } = await generate(document, settings);

  async function adapt(files: ProjectFiles): Promise<void> {
    const textOf = (file: string): string => String(files.get(file));
    const requirements = textOf("try/main.tf").replace(/(?<=^\}\n).*/ms, "\n");
    const manifest = JSON.parse(textOf("package.json"));
    const { api: _, ...scripts } = manifest.scripts;
    const edited = {
      ...manifest,
      scripts: { ...scripts, generate: "terrabun generate" },
      terrabun: { ...manifest.terrabun, openapi: settings },
    };
    for (const file of files.keys()) if (/^(?:src|test|docs|examples)\//.test(file)) files.delete(file);
    const own = [
      ...copies,
      ...Array.from(generated, ([file, content]) => [`${GENERATED}/${file}`, content] as const),
      ...(await starterFiles(source, inferred)),
      ...(await companionsOf(inferred)),
    ];
    for (const [file, content] of own) files.set(file, content);
    const workflow = ".github/workflows/test.yml";
    files
      .set("package.json", `${JSON.stringify(edited, null, 2)}\n`)
      .set(
        "README.md",
        textOf("README.md").replace(/^.*?(?=^## )/ms, () => readmeOpening(name)),
      )
      .set("examples/provider/provider.tf", requirements + providerBlock(inferred))
      .set(
        "try/main.tf",
        `${requirements}${providerBlock(inferred)}\n# Copy a resource here from ../examples/resources.\n`,
      )
      .set(
        workflow,
        textOf(workflow).replace(/^.* terrabun docs --check\n/m, (step) => step.replace("docs", "generate") + step),
      );
    for (const [file, content] of await docsOf(files)) files.set(file, content);
  }

  const copied =
    copies.size > 1
      ? `Copied the document's files:\n${[...copies.keys()].map((file) => `  ${JSON.stringify(file)}\n`).join("")}\n`
      : "";
  const summary = `Inferred ${summaryOf(inferred)}. ${GENERATED}/${REPORT} has the same list.`;
  return { adapt, report: `${generated.get(REPORT)}\n${copied}${summary}` };
}
