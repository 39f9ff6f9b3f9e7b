import { isSecret } from "../../schema/convert/secrets.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import type { Path } from "../../values/path.ts";
import { childAt, isMembers, type Value } from "../../values/value.ts";

/** One step of a path, as Terraform tells them apart. */
export type Step = { readonly attribute: string } | { readonly key: string } | { readonly index: number };

/** As much of a path as Terraform can follow: it stops at a set, and at the first step that the schema lacks. */
export function toSteps(root: Attribute | undefined, path: Path): Step[] {
  const steps: Step[] = [];
  let parent = root;
  for (const step of path) {
    const child = parent && childOf(parent, step);
    if (!parent || !child || parent.kind === "set" || (parent.kind === "map" && isSecret(parent))) break;
    if (parent.kind === "map") steps.push({ key: String(step).toWellFormed() });
    else if (parent.type.kind === "object") steps.push({ attribute: String(step) });
    // A negative index, as from a failed `findIndex`, would crash Terraform.
    else if (Number.isSafeInteger(Number(step)) && Number(step) >= 0) steps.push({ index: Number(step) });
    else break;
    parent = child;
  }
  return steps;
}

/** Whether the source can have written this key as something other than a string. */
const mayBeNoString = (key: string): boolean => key === "true" || key === "false" || !Number.isNaN(Number(key));

/**
 * `toSteps` for a diagnostic. Terraform looks for the entry of a map attribute in the source, and crashes without saving
 * state on a key that is written as a number, as in `{ 80 = "http" }`. So a path ends at an entry only if `config` shows
 * that its map has no such key.
 */
export function toSourceSteps(root: Attribute | undefined, path: Path, config: Value | undefined): Step[] {
  const steps = toSteps(root, path);
  let [parent, value, length] = [root, config, 0];
  for (const [at, step] of steps.entries()) {
    const safe = parent?.form === "block" || (isMembers(value) && !value.keys().some(mayBeNoString));
    if (!("key" in step) || safe) length = at + 1;
    parent = parent && childOf(parent, path[at] ?? "");
    value = childAt(value, path[at] ?? "");
  }
  return steps.slice(0, length);
}
