import { showReply } from "../../http/error-reply.ts";
import { holdsSecret } from "../../schema/convert/secrets.ts";
import { showPath, showValue } from "../../schema/convert/show.ts";
import { isBlank } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import type { Path } from "../../values/path.ts";
import { isNull, type Value } from "../../values/value.ts";
import type { Call } from "../call/call.ts";

/**
 * How a value that came back differs from the one that was planned. Under `rewrites` the first is told apart further:
 * - `ignored`: the API has kept the value from before the update.
 * - `dropped`: the API has nothing where something was sent.
 * - `not removed`: the API still has what the update took out.
 * - `rewritten`: the API has another form of it, which differs in more than case, space and order. Only a warning.
 * - `maybe ignored`: the API has what it had before, which may be its form of the new value. Only a warning.
 */
export type Finding = "differs" | "ignored" | "dropped" | "not removed" | "rewritten" | "maybe ignored";

/** Something wrong with what a handler returned. `moved` is a usually stable value that has changed. */
export type Mismatch = { readonly path: Path } & (
  | { readonly kind: "type"; readonly problem: string }
  | { readonly kind: "thrown"; readonly error: unknown }
  | { readonly kind: "missing"; readonly attribute: Attribute }
  | ({ readonly kind: Finding | "reordered" | "moved" } & Difference)
);

interface Difference {
  readonly attribute: Attribute;
  readonly planned: Value;
  readonly found: Value;
}

/** A result as a value that Terraform accepts, with whatever stood in the way. */
export interface Reconciled {
  readonly value: Value;
  readonly mismatches: readonly Mismatch[];
}

export interface GivenResult {
  readonly handler: string;
  readonly data: unknown;
}

export const isDifference = ({ kind }: Mismatch): boolean => kind === "differs" || kind === "reordered";

export const isError = ({ kind }: Pick<Mismatch, "kind">): boolean =>
  kind !== "rewritten" && kind !== "maybe ignored" && kind !== "moved";

/** One mistake in a long list would otherwise be reported once per element. */
const MAX_REPORTED = 20;

/** If the id of a new object cannot be read, its reply may be all that the user has to find it by. */
export function replyOfCreate(root: Attribute | undefined, { handler, data }: GivenResult): string {
  return handler === "create" ? `\n\nThe whole result: ${showReply(data, root)}` : "";
}

/** Tells the user what a handler got wrong, and the provider's author how to mend it. */
export function reportMismatches(
  call: Call,
  root: Attribute,
  result: GivenResult,
  mismatches: readonly Mismatch[],
): void {
  if (mismatches.length === 0) return;
  const errors = mismatches.filter(isError);
  const warnings = mismatches.filter((mismatch) => !isError(mismatch));
  for (const mismatch of [...errors.slice(0, MAX_REPORTED), ...warnings.slice(0, MAX_REPORTED)]) {
    const { path } = mismatch;
    const name = showPath(root, path) || "its result";
    const handler = `\`${result.handler}\``;
    if (mismatch.kind === "thrown") {
      const detail = `This is a bug in the provider: its .equivalent() threw on what ${handler} returned.`;
      call.error(`The provider could not compare the values of ${name}`, { detail, path });
      call.fail(mismatch.error);
      continue;
    }
    const [summary, detail] = explain(root, mismatch, name, handler);
    const reply = concernsName(root, mismatch) ? replyOfCreate(root, result) : "";
    if (isError(mismatch)) call.error(summary, { detail: detail + reply, path });
    else call.warn(summary, { detail, path });
  }
  if (errors.length > MAX_REPORTED) call.error(`${errors.length - MAX_REPORTED} more values like these were returned`);
}

/** Whether it leaves state without a computed value that may be what names the object. */
function concernsName(root: Attribute, { kind, path }: Mismatch): boolean {
  const member = root.members.get(String(path[0]));
  const mayName = member?.spec.computed && !holdsSecret(member) && path.length === 1;
  return (kind === "missing" || kind === "type") && Boolean(mayName);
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
  const both = `The plan has ${name} = ${before}, but ${handler} returned ${after}.`;
  const saved = `${both} The object is in state, with the returned value.`;
  switch (mismatch.kind) {
    case "ignored":
      return [
        `The API did not take the change to ${name}`,
        `${saved} That is what the API had before. If it is the API's form of the new value, write it that way.`,
      ];
    case "dropped":
      return [
        `The API did not keep ${name}`,
        `${saved}\n\nTo mend the provider: send the value to the API. If the API never returns it, add .unreadable().`,
      ];
    case "not removed":
      return [
        `The API did not remove ${name}`,
        `${saved} If the API always has this value, write it in the configuration.` +
          "\n\nTo mend the provider: if the API merges what it is sent, send `changes.mergePatch`.",
      ];
    case "rewritten":
      return [
        `The API keeps ${name} in another form`,
        `${both} State keeps the planned value, so references to it give that. If they need the API's, write that instead.`,
      ];
    case "maybe ignored":
      return [
        `The API may not have taken the change to ${name}`,
        `${both} That is what the API had before, and may be its form of the planned value. State keeps the planned one.`,
      ];
    case "moved":
      return [
        `The update has changed ${name}`,
        `${both} State gets the new value at the next refresh, so apply again if anything depends on it.`,
      ];
    default: {
      const fix = mismatch.kind === "reordered" ? reorderedRemedy(attribute) : remedy(root, path, mismatch);
      const mayBeRewritten = mismatch.kind === "reordered" || isRewritable(mismatch);
      const otherwise = mayBeRewritten
        ? ` If the API keeps values in forms of its own, set \`rewrites: "anything"\`.`
        : "";
      return [
        `The provider returned a different value for ${name}`,
        `${saved}\n\nTo mend the provider: ${fix}${otherwise}`,
      ];
    }
  }
}

function isRewritable({ attribute, planned, found }: Difference): boolean {
  if (!attribute.configurable || isBlank(attribute, found)) return false;
  const hasOneForm = attribute.kind === "enum" || attribute.type.kind === "bool" || attribute.type.kind === "number";
  return isNull(planned) || !hasOneForm;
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
    return `${moved}the value can change in an update, so remove .stable(), or say when it does with .stable({ unless: […] }).`;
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
