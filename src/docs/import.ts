import type { ResourceDefinition } from "../provider/resource.ts";
import { codeSpan } from "../schema/validate/rules.ts";
import type { Examples } from "./examples.ts";
import { codeBlock, paragraphs, section } from "./markdown.ts";

const importBlock = (type: string, lines: readonly string[]): string =>
  codeBlock("terraform", ["import {", `  to = ${type}.example`, ...lines.map((line) => `  ${line}`), "}"].join("\n"));

async function byId({ name, import: how }: ResourceDefinition, examples: Examples): Promise<string> {
  if (how === undefined) return "";
  const names = typeof how === "function" ? undefined : how;
  const id = (names ?? ["id"]).map((part) => `<${part}>`).join("/");
  const [block, command] = await Promise.all([
    examples.blocks(`resources/${name}`, /^import(-by-string-id)?\.tf$/),
    examples.blocks(`resources/${name}`, /^import\.sh$/),
  ]);
  const intro = names ? `By its ${codeSpan(names.join("/"))}:` : "By id:";
  // The author's own examples show real ids, so placeholders would add nothing beside them.
  if (block || command) return paragraphs(intro, block, command);
  return paragraphs(
    intro,
    importBlock(name, [`id = "${id}"`]),
    codeBlock("shell", `terraform import ${name}.example '${id}'`),
  );
}

async function byIdentity({ name, identity, block }: ResourceDefinition, examples: Examples): Promise<string> {
  if (!identity) return "";
  const width = Math.max(...identity.attributes.map(({ length }) => length));
  const members = identity.attributes.map((attribute) => {
    const kind = block.root.members.get(attribute)?.type.kind;
    const value = kind === "string" ? `"<${attribute}>"` : kind === "list" ? "[]" : kind === "bool" ? "true" : "1";
    return `  ${attribute.padEnd(width)} = ${value}`;
  });
  return paragraphs(
    `In Terraform 1.12 or later, by its identity (${identity.attributes.map(codeSpan).join(", ")}):`,
    (await examples.blocks(`resources/${name}`, /^import-by-identity\.tf$/)) ||
      importBlock(name, ["identity = {", ...members, "}"]),
  );
}

/** The ways to bring an existing object under a resource. */
export async function importText(resource: ResourceDefinition, examples: Examples): Promise<string> {
  const sources = Object.keys(resource.moveFrom).map(codeSpan).join(", ");
  return section(
    "## Import",
    await byId(resource, examples),
    await byIdentity(resource, examples),
    sources && `In Terraform 1.8 or later, a \`moved\` block can bring an object here from ${sources}.`,
  );
}
