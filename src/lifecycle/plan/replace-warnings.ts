/** Terraform says only "forces replacement". Where the user changed nothing that needs one, this says why it does. */
import { showPath } from "../../schema/convert/show.ts";
import { type Attribute, childOf, descendants } from "../../schema/define/attribute.ts";
import { formatPath, type Path } from "../../values/path.ts";
import { childAt, childrenOf, isNull, isUnknown, type Value } from "../../values/value.ts";
import type { Call } from "../call/call.ts";
import { importStage } from "../call/import-mark.ts";
import type { ResourceRequest } from "../call/resource-request.ts";

/** The attributes at or inside a replacing path for which `test` holds. A set has no places to look at. */
function* where(
  attribute: Attribute,
  [before, after]: readonly [Value | undefined, Value | undefined],
  test: (attribute: Attribute, before: Value, after: Value) => boolean,
): Generator<Attribute> {
  if (before === undefined || after === undefined) return;
  if (test(attribute, before, after)) return yield attribute;
  for (const [key, child] of childrenOf(after)) {
    yield* where(childOf(attribute, key) ?? attribute, [childAt(before, key), child], test);
  }
}

const leftUnset = ({ configurable, isElement, spec }: Attribute, before: Value, after: Value): boolean =>
  configurable && !isElement && !spec.block && isNull(before) && !isNull(after);

const cannotBeAsked = (attribute: Attribute, _: Value, after: Value): boolean =>
  isUnknown(after) &&
  descendants(attribute).some(({ spec }) => spec.replace?.when && spec.replace.ifUnknown === "replace");

export function warnOfAvoidableReplacement(
  call: Call,
  { resource, privateStore }: ResourceRequest,
  paths: readonly Path[],
  [prior, plan]: readonly [Value, Value],
): void {
  const { root } = resource.block;
  for (const path of paths) {
    const attribute = path.reduce((parent, step) => childOf(parent, step) ?? parent, root);
    const at = (value: Value): Value | undefined => path.reduce<Value | undefined>(childAt, value);
    const sides = [at(prior), at(plan)] as const;
    const [unset] = importStage(privateStore) ? where(attribute, sides, leftUnset) : [];
    const [unknown] = where(attribute, sides, cannotBeAsked);
    if (unset) {
      const name = formatPath(unset.path);
      const detail =
        `The import left ${name} unset, and setting it forces a replacement. If the object has this value already, add ` +
        "it to `ignore_changes` in the resource's `lifecycle` block.\n\nTo mend the provider: if the API never returns " +
        `${name}, mark it .unreadable(), and it will be adopted in place.`;
      call.warn(`This would replace an imported object because of ${name}`, { detail, path });
    } else if (unknown) {
      const name = showPath(root, path);
      const detail =
        `Only some changes to ${name} need a replacement, but its value is not known yet, so the plan assumes the worst. ` +
        "To avoid that, apply what it depends on first, with -target.\n\nTo mend the provider: give its " +
        '.requiresReplace() the option { ifUnknown: "update" }.';
      call.warn(`${name} forces a replacement because it is unknown`, { detail, path });
    }
  }
}
