import { memberByKey } from "../schema/convert/paths.ts";
import { type Attribute, childOf } from "../schema/define/attribute.ts";
import { formatPath, type Path, parsePath } from "../values/path.ts";
import { mapChildren, type Value } from "../values/value.ts";

/** Whether `path` lies under one of `ignored`. Positions may be left out: `disks.serial` covers every disk's. */
export function isIgnored(path: Path, ignored: readonly string[]): boolean {
  const names = path.filter((step) => typeof step === "string");
  return ignored
    .map(parsePath)
    .some((start) => start.length > 0 && [path, names].some((whole) => start.every((step, at) => step === whole[at])));
}

/** The value with null at each ignored place. Filtering differences afterwards could not reach inside a set. */
export function withoutIgnored(value: Value, ignored: readonly string[], path: Path = []): Value {
  if (isIgnored(path, ignored)) return null;
  return mapChildren(value, (child, key) => withoutIgnored(child, ignored, [...path, key]));
}

/** The value with null for what no import can recover, by the schema's own word. */
export function withoutUnreadable(attribute: Attribute, value: Value): Value {
  if (attribute.unreadable) return null;
  return mapChildren(value, (child, key) => withoutUnreadable(childOf(attribute, key) ?? attribute, child));
}

/** A path in the schema's keys, with or without its positions, as the same in Terraform's names. */
export function namesFor(root: Attribute, keys: string): string {
  let parent: Attribute | undefined = root;
  const names = parsePath(keys).map((step) => {
    while (typeof step === "string" && parent?.element && parent.kind !== "map") parent = parent.element;
    const member = parent && memberByKey(parent, String(step));
    parent = member ?? parent?.element;
    return member?.path.at(-1) ?? step;
  });
  return formatPath(names);
}
