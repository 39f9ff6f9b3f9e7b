import { showPath, showValue } from "../../schema/convert/show.ts";
import { isBlank } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import type { Path } from "../../values/path.ts";
import { isNull, type Value } from "../../values/value.ts";
import type { Call } from "../call/call.ts";

/** Something wrong with what a handler returned. */
export type Mismatch = { readonly path: Path } & (
  | { readonly kind: "type"; readonly problem: string }
  | { readonly kind: "thrown"; readonly error: unknown }
  | { readonly kind: "missing"; readonly attribute: Attribute }
  | ({ readonly kind: "differs" | "reordered" } & Difference)
);

interface Difference {
  readonly attribute: Attribute;
  readonly planned: Value;
  readonly found: Value;
}

/** One mistake in a long list would otherwise be reported once per element. */
const MAX_REPORTED = 20;

/** Tells the user what `handler` got wrong, and the provider's author how to mend it. */
export function reportMismatches(call: Call, root: Attribute, handler: string, mismatches: readonly Mismatch[]): void {
  for (const mismatch of mismatches.slice(0, MAX_REPORTED)) {
    const { path } = mismatch;
    const name = showPath(root, path) || "its result";
    if (mismatch.kind === "thrown") {
      const detail = `This is a bug in the provider: its .equivalent() threw on what \`${handler}\` returned.`;
      call.error(`The provider could not compare the values of ${name}`, { detail, path });
      call.fail(mismatch.error);
    } else {
      const [summary, detail] = explain(root, mismatch, name, `\`${handler}\``);
      call.error(summary, { detail, path });
    }
  }
  if (mismatches.length > MAX_REPORTED)
    call.error(`${mismatches.length - MAX_REPORTED} more values like these were returned`);
}

function explain(
  root: Attribute,
  mismatch: Exclude<Mismatch, { kind: "thrown" }>,
  name: string,
  handler: string,
): [summary: string, detail: string] {
  if (mismatch.kind === "type") {
    return [
      `The provider returned an invalid value for ${name}`,
      `In what ${handler} gave for ${name}: ${mismatch.problem}. This is a bug in the provider.`,
    ];
  }
  if (mismatch.kind === "missing") {
    // Only a member of a computed object, which is otherwise plain, takes .optional().
    const { spec, isElement, path } = mismatch.attribute;
    const modifier = spec.computed || isElement || path.length === 1 ? ".nullable()" : ".optional()";
    return [
      `The provider returned no value for ${name}`,
      `This is a bug in the provider: ${handler} must return ${name}, or the attribute needs ${modifier}.`,
    ];
  }
  const { attribute, planned, found, path } = mismatch;
  const [before, after] = [planned, found].map((value) => showValue(attribute, value));
  const fix = mismatch.kind === "reordered" ? reorderedRemedy(attribute) : remedy(root, path, mismatch);
  return [
    `The provider returned a different value for ${name}`,
    `The plan has ${name} = ${before}, but ${handler} returned ${after}. The object is in state, with the returned value.` +
      `\n\nTo mend the provider: ${fix}`,
  ];
}

const reorderedRemedy = ({ element }: Attribute): string =>
  `only the order differs, so ${element?.kind === "object" ? "add .keyedBy(), or " : ""}use t.set().`;

function remedy(root: Attribute, path: Path, { attribute, planned, found }: Difference): string {
  const along = [root];
  for (const step of path) along.push(childOf(along.at(-1) ?? root, step) ?? attribute);
  const stable = along.findIndex(({ spec, configurable }) => spec.stable && !configurable);
  if (stable >= 0) {
    const positional = along.slice(0, stable).some(({ kind, spec }) => kind === "list" && spec.key === undefined);
    const moved = positional ? "if elements of the list can move, add .keyedBy() to it. Otherwise " : "";
    return `${moved}the value can change in an update, so remove .stable().`;
  }
  if (!attribute.configurable) return "modifyPlan must plan the value that comes back, or leave it unknown.";
  if (isNull(planned)) {
    return "if the API chooses a value when none is set, add .computed(), or .default() if it is always this one.";
  }
  if (isBlank(attribute, found)) {
    return "send the value to the API. If the API never returns it, leave it out of the result.";
  }
  if (attribute.kind === "string" && [planned, found].every((text) => /^\s*[[{]/.test(String(text)))) {
    return "if these are the same JSON, use t.json().";
  }
  const changing = attribute.spec.stable ? " If an update can change it, remove .stable()." : "";
  return `if these are two spellings of one value, add .equivalent((a, b) => …). If the API cannot keep the value, refuse it with .check().${changing}`;
}
