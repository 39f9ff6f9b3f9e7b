import { defaultOf } from "../schema/convert/from-plain.ts";
import { holdsSecret } from "../schema/convert/secrets.ts";
import { expression, quote } from "../schema/convert/to-hcl.ts";
import { type Attribute, isComputedBlock } from "../schema/define/attribute.ts";
import { FORMATS } from "../schema/define/formats.ts";
import type { Kind } from "../schema/define/spec.ts";
import { isValueRule } from "../schema/validate/rule-kinds.ts";
import { codeSpan } from "../schema/validate/rules.ts";
import { plain } from "./markdown.ts";
import { isInline, prose } from "./prose.ts";

const TYPE_NAMES: Record<Kind, string> = {
  string: "String",
  enum: "String",
  json: "JSON String",
  bool: "Boolean",
  number: "Number",
  decimal: "Number",
  int: "Integer",
  bigint: "Integer",
  list: "List",
  set: "Set",
  map: "Map",
  object: "Object",
  union: "Object",
  tuple: "Tuple",
  dynamic: "Any Type",
};

/** The type in words: `List of String`, `Block Set`. */
export function typeName({ kind, element, spec }: Attribute): string {
  if (spec.block) return element ? `Block ${TYPE_NAMES[kind]}` : "Block";
  return element ? `${TYPE_NAMES[kind]} of ${typeName(element)}` : TYPE_NAMES[kind];
}

export type Presence = "Required" | "Optional" | "Read-Only";

/** Whether users must, may or cannot write it. */
export function presenceOf(attribute: Attribute): Presence {
  const { configurable, optional, spec, element, members } = attribute;
  if (!configurable) return "Read-Only";
  if (optional) return "Optional";
  if (spec.block === "group") {
    return members.values().some((member) => presenceOf(member) === "Required") ? "Required" : "Optional";
  }
  const mayBeEmpty = spec.block && element && !spec.checks?.some((check) => isValueRule(check) && check.size?.min);
  return mayBeEmpty ? "Optional" : "Required";
}

/** What stands in for a value that the user leaves out. */
function fallback(attribute: Attribute): string | false {
  const { spec, configurable } = attribute;
  const variable = spec.env !== undefined && `the ${spec.env.map(codeSpan).join(" or ")} environment variable`;
  // The pages are public, and a default that is a secret, or holds one, is still a secret.
  const value =
    spec.default &&
    (holdsSecret(attribute) ? "a built-in value" : codeSpan(expression(attribute, defaultOf(attribute))));
  if (spec.providerDefault !== undefined) return providerFallback(attribute, value);
  if (variable && value) return `Defaults to ${variable}, then to ${value}.`;
  if (variable && !spec.optional) return `Required unless ${variable} is set.`;
  if (variable || value) return `Defaults to ${variable || value}.`;
  if (!spec.computed || !configurable) return false;
  return `If unset, the provider chooses the value${spec.resetWhenUnset ? ", also when it is unset later" : ""}.`;
}

function providerFallback({ spec }: Attribute, ownDefault: string | undefined): string {
  const source = `the provider's ${codeSpan(spec.providerDefault ?? "")}`;
  if (ownDefault) return `Defaults to ${source}, then to ${ownDefault}.`;
  return spec.optional || spec.computed ? `Defaults to ${source}.` : `Required unless ${source} is set.`;
}

function replacement({ spec: { replace }, configurable }: Attribute): string | false {
  if (!replace || !configurable) return false;
  const rule = replace.when ? "Some changes to it replace the resource." : "Changing it replaces the resource.";
  if (replace.ifUnknown === "replace") return rule;
  return `${rule} A value that is unknown in the plan is taken for an update, and stops the apply if it needs more.`;
}

interface Notes {
  readonly sentences: string;
  /** The author's text that cannot share a paragraph with them. */
  readonly blocks: readonly string[];
}

/** What the schema says beyond the author's description, in Markdown. */
export function notesOn(attribute: Attribute): Notes {
  const { spec, element, configurable } = attribute;
  const choices = spec.choices?.map((choice) => codeSpan(quote(choice))).join(", ");
  const format = spec.format && FORMATS[spec.format];
  const blocks: string[] = [];
  const inline = (text: string | undefined, ...before: string[]): string => {
    const markdown = prose(text);
    if (isInline(markdown)) return markdown;
    blocks.push(...before, markdown);
    return "";
  };
  const rules = (configurable ? (spec.checks ?? []) : []).map(
    // A Zod schema has a `description` too, which may be unset.
    (check) => "description" in check && typeof check.description === "string" && inline(check.description),
  );
  const inner = element && notesOn(element);
  const ofElements = [inline(element?.spec.description, "Each element:"), inner?.sentences].filter(Boolean).join(" ");
  const facts = [
    choices && `${configurable ? "Must be one" : "One"} of ${choices}.`,
    format && `${configurable ? "Must be" : "It is"} ${format.what}, such as ${codeSpan(quote(format.example))}.`,
    attribute.kind === "union" && (configurable ? "Set exactly one of its members." : "Exactly one member is set."),
    ...rules,
    spec.nullable && "May be null.",
    fallback(attribute),
    spec.key !== undefined && configurable && `Elements are matched by their ${codeSpan(spec.key)}.`,
    replacement(attribute),
    spec.writeOnly && "Never stored in a plan or in state; needs Terraform 1.11 or later.",
    attribute.unreadable &&
      "The API never returns it, so an import leaves it unset and changes outside Terraform are not seen.",
    spec.mayBeUnknown && "May be a value that is known only after apply.",
    isComputedBlock(attribute) && "Leaving it to the provider needs Terraform 1.16 or later.",
    spec.deprecated !== undefined && `**Deprecated.** ${plain(spec.deprecated)}`.trim(),
    ofElements && `For each element: ${ofElements}`,
  ];
  return { sentences: facts.filter(Boolean).join(" "), blocks: [...blocks, ...(inner?.blocks ?? [])] };
}
