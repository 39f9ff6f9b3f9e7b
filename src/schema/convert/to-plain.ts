import { dynamicToPlain } from "../../values/dynamic.ts";
import { markFreeForm } from "../../values/free-form.ts";
import { Decimal, isWhole, nearestDouble, numberText } from "../../values/number.ts";
import { UNKNOWN, Unknown } from "../../values/unknown.ts";
import { holdsUnknown, isList, isMembers, isNull, isUnknown, unwrap, type Value } from "../../values/value.ts";
import { type Attribute, childOf } from "../define/attribute.ts";
import { defaultOf } from "./from-plain.ts";
import { rememberConverted, rememberSecrets } from "./secrets.ts";
import { isChosen } from "./unset-and-empty.ts";

/**
 * - `config` has defaults filled in and no computed-only attributes.
 * - `state` has no write-only attributes.
 * - `plan` leaves out what is still to come; `planning` shows it as unknown.
 */
export type View = "config" | "state" | "plan" | "planning";

/** A fresh copy of a value as handlers see it: under the schema's keys, and in the API's form. */
export const toPlain = (attribute: Attribute, given: Value, view: View): unknown => copy(attribute, given, view, true);

/** The same without any `.convert()`, as rules, predicates and the tester see it. */
export const toUnconverted = (attribute: Attribute, given: Value, view: View): unknown =>
  copy(attribute, given, view, false);

function copy(attribute: Attribute, given: Value, view: View, converting: boolean): unknown {
  const defaulted = isNull(given) && (view === "config" || attribute.impliedDefault);
  const value = unwrap(defaulted ? defaultOf(attribute) : given);
  if (value === null || value instanceof Unknown) return value;
  rememberSecrets(attribute, value);
  const { convert } = attribute.spec;
  if (!converting || !convert) return contents(attribute, value, view, converting);
  // The conversion is promised a value of its type. Only a plan can leave out what is still to come.
  if (view !== "plan" && holdsUnknown(value)) return UNKNOWN;
  const converted = convert.toApi(contents(attribute, value, view, converting));
  rememberConverted(attribute, converted);
  return converted;
}

function contents(attribute: Attribute, value: Value, view: View, converting: boolean): unknown {
  if (attribute.kind === "dynamic") return markFreeForm(dynamicToPlain(value));
  if (typeof value === "number" || value instanceof Decimal) {
    if (attribute.kind === "decimal") return numberText(value);
    return attribute.kind === "bigint" && isWhole(value) ? BigInt(numberText(value)) : nearestDouble(value);
  }
  if (isList(value))
    return value.map((item, index) => copy(childOf(attribute, index) ?? attribute, item, view, converting));
  if (!isMembers(value)) return value;

  const entries: [string, unknown][] = [];
  for (const [name, item] of value) {
    const child = childOf(attribute, name) ?? attribute;
    if (attribute.element) entries.push([name, copy(child, item, view, converting)]);
    else if (shows(attribute, child, item, view)) entries.push([child.key, copy(child, item, view, converting)]);
  }
  return Object.fromEntries(entries);
}

function shows(parent: Attribute, member: Attribute, value: Value, view: View): boolean {
  if (member.spec.internal || (parent.kind === "union" && !isChosen(member, value))) return false;
  if (view === "config") return member.configurable;
  return view === "state" ? !member.writeOnly : view === "planning" || !isUnknown(value);
}
