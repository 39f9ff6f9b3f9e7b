import type { Attribute } from "../schema/attribute.ts";
import { isBlank } from "../schema/blank.ts";
import { showPath, showValue } from "../schema/show.ts";
import type { Path } from "../values/path.ts";
import { isNull, type Value } from "../values/value.ts";
import type { Call } from "./call.ts";

/** Something wrong with what a handler returned. */
export type Mismatch = { readonly path: Path } & (
  | { readonly kind: "type"; readonly problem: string }
  | { readonly kind: "missing"; readonly attribute: Attribute }
  | {
      readonly kind: "differs" | "reordered";
      readonly attribute: Attribute;
      readonly planned: Value;
      readonly found: Value;
    }
);

/** One mistake in a long list would otherwise be reported once per element. */
const MAX_REPORTED = 20;

/** Tells the user what `handler` got wrong, and the provider's author how to mend it. */
export function reportMismatches(call: Call, root: Attribute, handler: string, mismatches: readonly Mismatch[]): void {
  for (const mismatch of mismatches.slice(0, MAX_REPORTED)) {
    const { path } = mismatch;
    const name = showPath(root, path) || "its result";
    const [summary, detail] = explain(mismatch, name, `\`${handler}\``);
    call.error(summary, { detail, path });
  }
  if (mismatches.length > MAX_REPORTED)
    call.error(`${mismatches.length - MAX_REPORTED} more values like these were returned`);
}

function explain(mismatch: Mismatch, name: string, handler: string): [summary: string, detail: string] {
  if (mismatch.kind === "type") {
    return [
      `The provider returned an invalid value for ${name}`,
      `In what ${handler} gave for ${name}: ${mismatch.problem}. This is a bug in the provider.`,
    ];
  }
  if (mismatch.kind === "missing") {
    const modifier = mismatch.attribute.spec.computed || mismatch.attribute.isElement ? ".nullable()" : ".optional()";
    return [
      `The provider returned no value for ${name}`,
      `This is a bug in the provider: ${handler} must return ${name}, or the attribute needs ${modifier}.`,
    ];
  }
  const { attribute, planned, found } = mismatch;
  const detail = [
    `The plan has ${name} = ${showValue(attribute, planned)}, but ${handler} returned ${showValue(attribute, found)}.`,
    "The object is in state, with the returned value.",
    `\n\nTo mend the provider: ${mismatch.kind === "reordered" ? REORDERED : remedy(attribute, planned, found)}`,
  ];
  return [`The provider returned a different value for ${name}`, detail.join(" ").replace(" \n", "\n")];
}

const REORDERED = "only the order differs, so use t.set(), or .keyedBy() for a list of objects.";

function remedy(attribute: Attribute, planned: Value, found: Value): string {
  const { spec, kind, configurable } = attribute;
  if (spec.stable && !configurable) return "the value can change in an update, so remove .stable().";
  if (!configurable) return "modifyPlan must plan the value that comes back, or leave it unknown.";
  if (isNull(planned))
    return "if the API chooses a value when none is set, add .computed(), or .default() if it is always this one.";
  if (isBlank(attribute, found))
    return "send the value to the API. If the API never returns it, leave it out of the result.";
  if (kind === "string" && [planned, found].every((text) => /^\s*[[{]/.test(String(text))))
    return "if these are the same JSON, use t.json().";
  return "if these are two spellings of one value, add .equivalent((a, b) => …). If the API cannot keep the value, refuse it with .check().";
}
