import { dynamicToPlain } from "../../values/dynamic.ts";
import { Decimal, isWhole, nearestDouble, numberText } from "../../values/number.ts";
import { Unknown } from "../../values/unknown.ts";
import { isList, isMembers, isNull, isUnknown, unwrap, type Value } from "../../values/value.ts";
import { type Attribute, childOf } from "../define/attribute.ts";
import { defaultOf } from "./from-plain.ts";
import { rememberSecrets } from "./secrets.ts";
import { isChosen } from "./unset-and-empty.ts";

/**
 * - `config` has defaults filled in and no computed-only attributes.
 * - `state` has no write-only attributes.
 * - `plan` leaves out what is still to come; `planning` shows it as unknown.
 */
export type View = "config" | "state" | "plan" | "planning";

/** A fresh copy of a value, as an author's code sees it. */
export function toPlain(attribute: Attribute, given: Value, view: View): unknown {
  const defaulted = isNull(given) && (view === "config" || attribute.impliedDefault);
  const value = unwrap(defaulted ? defaultOf(attribute) : given);
  if (value === null || value instanceof Unknown) return value;
  rememberSecrets(attribute, value);

  if (attribute.kind === "dynamic") return dynamicToPlain(value);
  if (typeof value === "number" || value instanceof Decimal) {
    if (attribute.kind === "decimal") return numberText(value);
    return attribute.kind === "bigint" && isWhole(value) ? BigInt(numberText(value)) : nearestDouble(value);
  }
  if (isList(value)) return value.map((item, index) => toPlain(childOf(attribute, index) ?? attribute, item, view));
  if (!isMembers(value)) return value;

  const entries: [string, unknown][] = [];
  for (const [key, item] of value) {
    const child = childOf(attribute, key) ?? attribute;
    if (attribute.element || shows(attribute, child, item, view)) entries.push([key, toPlain(child, item, view)]);
  }
  return Object.fromEntries(entries);
}

function shows(parent: Attribute, member: Attribute, value: Value, view: View): boolean {
  if (member.spec.internal || (parent.kind === "union" && !isChosen(member, value))) return false;
  if (view === "config") return member.configurable;
  return view === "state" ? !member.writeOnly : view === "planning" || !isUnknown(value);
}
