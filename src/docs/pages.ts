import { join } from "node:path";
import type { Router } from "../mux/router.ts";
import type { Block } from "../provider/block.ts";
import type { ProviderDefinition } from "../provider/definition.ts";
import { type Examples, namesIn } from "./examples.ts";
import { functionText } from "./function.ts";
import { importText } from "./import.ts";
import { paragraphs, plain, section } from "./markdown.ts";
import { dedent, prose } from "./prose.ts";
import { schemaText } from "./schema.ts";

/** What follows a page's heading, in order. A page that a person writes can ask for each by its name. */
export const PARTS = ["description", "examples", "schema", "import"] as const;

/** One page, without its front matter. */
export interface Page {
  /** Below the docs folder, with forward slashes. */
  readonly path: string;
  readonly title: string;
  readonly summary: string;
  readonly parts: Readonly<Partial<Record<(typeof PARTS)[number], string>>>;
  readonly body: string;
}

const withBody = (heading: string, page: Omit<Page, "body">): Page => ({
  ...page,
  body: paragraphs(heading, ...PARTS.map((part) => page.parts[part])),
});

/** The registry's folder for each kind, which `examples/` has too. */
const KINDS = {
  resources: { label: "Resource", example: /^resource.*\.tf$/, since: "" },
  "data-sources": { label: "Data Source", example: /^data-source.*\.tf$/, since: "" },
  "ephemeral-resources": { label: "Ephemeral Resource", example: /^ephemeral-resource.*\.tf$/, since: "1.10" },
  "list-resources": { label: "List Resource", example: /^list-resource.*\.tfquery\.hcl$/, since: "1.14" },
  actions: { label: "Action", example: /^action.*\.tf$/, since: "1.14" },
  functions: { label: "Function", example: /^function.*\.tf$/, since: "1.8" },
  "state-stores": { label: "State Store", example: /^state-store.*\.tf$/, since: "" },
} as const;

type Folder = keyof typeof KINDS;

export const FOLDERS = Object.keys(KINDS) as readonly Folder[];

/** Something that gets a page. */
interface Subject {
  readonly folder: Folder;
  readonly name: string;
  readonly block: Block;
  readonly summary?: string;
  readonly note?: string | false;
  readonly schema: () => string;
  readonly importing?: (examples: Examples) => Promise<string>;
}

const schemaSection = ({ root }: Block): string => section("## Schema", schemaText(root));

const firstParagraph = (markdown: string): string => dedent(markdown).split(/\n\s*\n/)[0] ?? "";

function* subjectsOf(router: Router): Generator<Subject> {
  const simple = (folder: Folder, { name, block }: Pick<Subject, "name" | "block">): Subject => ({
    folder,
    name,
    block,
    schema: () => schemaSection(block),
  });
  for (const resource of router.all("resource")) {
    const { name, handlers, list } = resource;
    yield {
      ...simple("resources", resource),
      note: !handlers.update && "-> This resource cannot be updated in place: any change replaces it.",
      importing: (examples) => importText(resource, examples),
    };
    if (list) yield { ...simple("list-resources", { name, block: list.block }), summary: `Finds \`${name}\` objects.` };
  }
  for (const source of router.all("dataSource")) yield simple("data-sources", source);
  for (const ephemeral of router.all("ephemeral")) yield simple("ephemeral-resources", ephemeral);
  for (const action of router.all("action")) yield simple("actions", action);
  for (const store of router.all("stateStore")) yield simple("state-stores", store);
  for (const found of router.all("function")) {
    yield { ...simple("functions", found), summary: found.summary, schema: () => functionText(found) };
  }
}

async function subjectPage(subject: Subject, provider: ProviderDefinition, examples: Examples): Promise<Page> {
  const { folder, name, block, summary = "" } = subject;
  const { label, example, since } = KINDS[folder];
  return withBody(`# ${/(?:^|_)_|_$/.test(name) ? plain(name) : name} (${label})`, {
    path: `${folder}/${folder === "functions" ? name : name.slice(provider.typePrefix.length + 1) || name}.md`,
    title: `${name} ${label} - ${provider.address.name}`,
    summary: (folder === "functions" && summary) || firstParagraph(block.description) || summary,
    parts: {
      description: paragraphs(
        block.deprecated !== undefined && `~> **Deprecated.** ${plain(block.deprecated)}`.trim(),
        prose(block.description) || plain(summary),
        subject.note,
        since && `-> Needs Terraform ${since} or later.`,
      ),
      examples: section("## Example Usage", await examples.blocks(`${folder}/${name}`, example)),
      schema: subject.schema(),
      import: await subject.importing?.(examples),
    },
  });
}

async function indexPage({ address, providers, meta }: Router, examples: Examples): Promise<Page> {
  // Joined modules share one schema, but any of them may be the one that describes the provider.
  const { block } = providers.find((provider) => provider.block.description) ?? providers[0];
  return withBody(`# ${address.name} Provider`, {
    path: "index.md",
    title: `${address.name} Provider`,
    summary: firstParagraph(block.description),
    parts: {
      description: prose(block.description),
      examples: section("## Example Usage", await examples.blocks("provider", /^provider.*\.tf$/)),
      schema: paragraphs(
        schemaSection(block),
        meta &&
          section(
            "## Module Metadata",
            `A module may set these in a \`provider_meta "${providers[0].typePrefix}"\` block, inside its \`terraform\` block.`,
            schemaText(meta.root, "meta"),
          ),
      ),
    },
  });
}

/** The registry's pages for a provider and everything in it. */
export function pagesOf(router: Router, examples: Examples): Promise<Page[]> {
  const others = Array.from(subjectsOf(router), (subject) => subjectPage(subject, router.providers[0], examples));
  return Promise.all([indexPage(router, examples), ...others]);
}

/** Folders of examples that no page shows, which is what a typo or a renamed type leaves behind. */
export function strayExamples(router: Router, { root }: Examples): string[] {
  const used = new Set(Array.from(subjectsOf(router), ({ folder, name }) => join(root, folder, name)));
  return FOLDERS.flatMap((folder) =>
    namesIn(join(root, folder), "isDirectory").map((name) => join(root, folder, name)),
  ).filter((path) => !used.has(path));
}
