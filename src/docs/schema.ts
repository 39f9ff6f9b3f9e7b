import type { Attribute } from "../schema/define/attribute.ts";
import { codeSpan } from "../schema/validate/rules.ts";
import { notesOn, type Presence, presenceOf, typeName } from "./attribute-notes.ts";
import { item, paragraphs, section } from "./markdown.ts";
import { isInline, prose, startsWithParagraph } from "./prose.ts";

const PRESENCES: readonly Presence[] = ["Required", "Optional", "Read-Only"];

/** The attribute itself or, for a collection, what it finally holds. */
const innermost = (attribute: Attribute): Attribute => (attribute.element ? innermost(attribute.element) : attribute);

const membersOf = (attribute: Attribute): Attribute[] => [...innermost(attribute).members.values()];

const nameOf = ({ path }: Attribute): string => String(path.at(-1));

/** Inside a function's objects a name may hold any character. `scope` tells apart the schemas of one page. */
function anchorOf({ path }: Attribute, scope: string): string {
  const steps = path.map((step) => String(step).replace(/\W/gu, (character) => `-${character.codePointAt(0)}`));
  return [scope, ...steps].join("--");
}

/** All that is known of one attribute, after its name. */
export function describeAttribute(attribute: Attribute, scope: string): string {
  const { spec, sensitive, writeOnly, element } = attribute;
  const labels = [
    typeName(attribute),
    (sensitive || (element && innermost(element).sensitive)) && "Sensitive",
    writeOnly && "Write-only",
  ];
  const description = prose(spec.description);
  const link = membersOf(attribute).length > 0 && `See [its members](#${anchorOf(attribute, scope)}).`;
  const { sentences, blocks } = notesOn(attribute);
  const facts = [sentences, link].filter(Boolean).join(" ");
  const head = `(${labels.filter(Boolean).join(", ")})`;
  if (!startsWithParagraph(description)) return paragraphs(head, description, facts, ...blocks);
  if (!isInline(description)) return paragraphs(`${head} ${description}`, facts, ...blocks);
  const sentence = facts && /[\p{L}\p{N}`)]$/u.test(description) ? `${description}.` : description;
  return paragraphs([head, sentence, facts].filter(Boolean).join(" "), ...blocks);
}

/** Attributes as a list, in the order given. */
const attributeList = (attributes: readonly Attribute[], scope: string): string =>
  attributes.map((member) => item(`${codeSpan(nameOf(member))} ${describeAttribute(member, scope)}`)).join("\n");

function grouped(parent: Attribute, scope: string, heading: (presence: Presence) => string): string {
  const members = membersOf(parent);
  if (innermost(parent).kind === "tuple") return attributeList(members, scope);
  const sorted = members.toSorted((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1));
  const groups = Map.groupBy(sorted, presenceOf);
  return paragraphs(...PRESENCES.map((name) => section(heading(name), attributeList(groups.get(name) ?? [], scope))));
}

/** A section for each attribute inside `parent`, at any depth, that has members of its own. */
export function nestedSections(parent: Attribute, scope: string): string {
  const sections = membersOf(parent).map((attribute) =>
    section(
      `<a id="${anchorOf(attribute, scope)}"></a>\n\n### Members of ${codeSpan(attribute.path.join("."))}`,
      grouped(attribute, scope, (presence) => `${presence}:`),
      nestedSections(attribute, scope),
    ),
  );
  return paragraphs(...sections);
}

/** A block's attributes, grouped by whether users must, may or cannot write them. */
export const schemaText = (root: Attribute, scope = "nested"): string =>
  paragraphs(
    grouped(root, scope, (presence) => `### ${presence}`),
    nestedSections(root, scope),
  );
