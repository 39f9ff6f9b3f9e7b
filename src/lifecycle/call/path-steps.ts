import { isSecret } from "../../schema/convert/secrets.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import type { Path } from "../../values/path.ts";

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

/**
 * `toSteps` for a diagnostic, which never ends at a key of a map attribute. Terraform would look for the key in the
 * source, and crash without saving state on one that is written as a number, as in `{ 80 = "http" }`.
 */
export function toSourceSteps(root: Attribute | undefined, path: Path): Step[] {
  const steps = toSteps(root, path);
  let [parent, length] = [root, 0];
  for (const [at, step] of steps.entries()) {
    if (!("key" in step) || parent?.form === "block") length = at + 1;
    parent = parent && childOf(parent, path[at] ?? "");
  }
  return steps.slice(0, length);
}
