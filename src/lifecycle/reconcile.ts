import { type Attribute, childOf } from "../schema/attribute.ts";
import { emptyOf, isBlank, isChosen, isEmpty, unsetOf } from "../schema/blank.ts";
import { alike, declaredEquivalent, REPLY } from "../schema/compare.ts";
import { defaultOf, INVALID } from "../schema/from-plain.ts";
import { concreteType, recast } from "../values/dynamic.ts";
import { type Path, ValueError } from "../values/path.ts";
import { DYNAMIC, holdsDynamic } from "../values/type.ts";
import {
  childAt,
  isList,
  isMembers,
  isNull,
  isUnknown,
  type Members,
  mapChildren,
  sameShape,
  Typed,
  type Value,
  withoutUnknowns,
} from "../values/value.ts";
import { matchElements } from "./match.ts";
import type { Mismatch } from "./mismatch.ts";

export interface Policy {
  /**
   * What a member that the result leaves out means.
   * - `planned`: it is as planned, and a mistake if it was still to come.
   * - `unchanged`: it stays as it is, unknown or not.
   * - `unset`: it is no longer set.
   */
  readonly absent: "planned" | "unchanged" | "unset";
  /** What becomes of a value that differs from the base. An `error` is also taken, so that state tells the truth. */
  readonly differs: "error" | "take" | "ignore";
}

/** Whether null is a value that Terraform may hold for it, as opposed to a gap. */
const mayBeNull = ({ spec, optional, computed }: Attribute): boolean =>
  Boolean(spec.nullable) || (optional && !computed);

/** What an API's null stands for. */
const nothing = (attribute: Attribute): Value =>
  attribute.spec.block ? unsetOf(attribute) : mayBeNull(attribute) ? null : emptyOf(attribute);

/**
 * Lays what a handler returned (`found`) over what Terraform sent (`base`). Wherever the two mean the same, the base
 * is kept as it came. `undefined` is a member that the result leaves out, or a place that the base does not have.
 */
export class Reconciler {
  readonly mismatches: Mismatch[] = [];

  constructor(readonly policy: Policy) {}

  value(attribute: Attribute, found: Value | undefined, base: Value | undefined, path: Path): Value {
    if (attribute.writeOnly) return null;
    if (attribute.spec.internal) return base ?? null;
    if (found === INVALID) return this.#settled(attribute, base);
    if (found === undefined) return this.#absent(attribute, base, path);
    if (isUnknown(found)) return base !== undefined && isUnknown(base) ? base : found;
    if (base === undefined || isUnknown(base)) {
      return isNull(found) ? this.#missing(attribute, path) : this.#parts(attribute, found, base, path);
    }

    if (isNull(found) || isNull(base)) {
      // After an import the state is null where it must not stay so, as for a required list that is empty.
      const gap = isNull(base) && !mayBeNull(attribute) && this.policy.differs === "take";
      const same =
        (isBlank(attribute, found) && isBlank(attribute, base)) ||
        (attribute.impliedDefault && alike(attribute, base, found, REPLY));
      if (same && !gap) return base;
      return this.#differs(
        attribute,
        base,
        isNull(found) ? nothing(attribute) : this.#tentative(attribute, found, undefined, path),
        path,
      );
    }
    if (!isList(found) && !isMembers(found)) {
      return alike(attribute, base, retyped(found, base), REPLY) ? base : this.#differs(attribute, base, found, path);
    }
    if (attribute.spec.equivalent && declaredEquivalent(attribute, base, this.#tentative(attribute, found, base, path)))
      return base;
    if (this.policy.differs !== "take" && attribute.element && !sameShape(base, found)) {
      return this.#differs(attribute, base, this.#tentative(attribute, found, base, path), path);
    }
    return this.#parts(attribute, found, base, path);
  }

  /** The value that would result if differences were no fault. Nothing is reported. */
  #tentative(attribute: Attribute, found: Value, base: Value | undefined, path: Path): Value {
    return new Reconciler({ absent: this.policy.absent, differs: "take" }).#parts(attribute, found, base, path);
  }

  #settled(attribute: Attribute, base: Value | undefined): Value {
    if (base === undefined) return unsetOf(attribute);
    return this.policy.absent === "unchanged" ? base : withoutUnknowns(base);
  }

  #differs(attribute: Attribute, planned: Value, found: Value, path: Path): Value {
    if (this.policy.differs === "error") this.mismatches.push({ kind: "differs", attribute, planned, found, path });
    return this.policy.differs === "ignore" ? withoutUnknowns(planned) : found;
  }

  /** No value came where there was none before. */
  #missing(attribute: Attribute, path: Path): Value {
    const value = nothing(attribute);
    const needed = value === null && !mayBeNull(attribute) && attribute.kind !== "dynamic" && !attribute.spec.default;
    if (needed && this.policy.absent === "planned") this.mismatches.push({ kind: "missing", attribute, path });
    return value;
  }

  #absent(attribute: Attribute, base: Value | undefined, path: Path): Value {
    const { absent } = this.policy;
    const fallback = attribute.impliedDefault ? null : defaultOf(attribute);
    if (absent === "unchanged") return base === undefined ? (fallback ?? unsetOf(attribute)) : base;
    if (absent === "unset") {
      // What must have a value keeps it, such as an id, or a secret that only `create` was told.
      if (!attribute.optional && !attribute.spec.nullable && !attribute.element) return base ?? unsetOf(attribute);
      // Many APIs leave out what is false, zero or empty.
      const zero = fallback === false || fallback === 0 || isEmpty(attribute, fallback);
      return this.value(attribute, zero ? fallback : null, base, path);
    }
    if (base === undefined || isUnknown(base)) return fallback ?? this.#missing(attribute, path);
    if (!attribute.holds.computed) return base;
    return mapChildren(base, (child, key) => this.#absent(childOf(attribute, key) ?? attribute, child, [...path, key]));
  }

  #parts(attribute: Attribute, found: Value, base: Value | undefined, path: Path): Value {
    const { element } = attribute;
    // Everything inside a value that was still to come was still to come.
    const under = (key: string | number): Value | undefined =>
      base !== undefined && isUnknown(base) ? base : childAt(base, key);
    if (!element && isMembers(found)) return this.#members(attribute, found, under, path);

    const result =
      isList(found) && isList(base)
        ? this.#elements(attribute, found, base, path)
        : mapChildren(found, (child, key) =>
            this.value(childOf(attribute, key) ?? attribute, child, under(key), [...path, key]),
          );
    try {
      if (element && holdsDynamic(element.type)) concreteType(attribute.type, result);
      return result;
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      this.mismatches.push({ kind: "type", problem: error.problem, path });
      return this.#settled(attribute, base);
    }
  }

  #members(attribute: Attribute, found: Members, under: (name: string) => Value | undefined, path: Path): Members {
    const chosen =
      attribute.kind === "union"
        ? [...attribute.members].filter(([name, member]) => isChosen(member, found.get(name) ?? null))
        : [];
    if (chosen.length > 1)
      this.mismatches.push({ kind: "type", problem: "expected one member of the union, found several", path });
    const result = new Map<string, Value>();
    for (const [name, member] of attribute.members) {
      const base = under(name);
      const unchosen = chosen.length > 0 && !chosen.some(([choice]) => choice === name);
      // Which member is set is the union's whole meaning, so there an empty value is not the same as none.
      if (unchosen)
        result.set(
          name,
          base !== undefined && !isUnknown(base) && isChosen(member, base)
            ? this.#differs(member, base, unsetOf(member), [...path, name])
            : unsetOf(member),
        );
      else
        result.set(
          name,
          this.value(member, found.get(name), chosen.length > 0 && base === null ? undefined : base, [...path, name]),
        );
    }
    return result;
  }

  /** Elements keep the base's order, and new ones follow. */
  #elements(attribute: Attribute, found: readonly Value[], base: readonly Value[], path: Path): Value[] {
    const matching = {
      level: "reply",
      isOpen: isUnknown,
      loosely: true,
      rest: this.policy.differs !== "take" || (this.policy.absent !== "unset" && found.length === base.length),
    } as const;
    const partners = matchElements(attribute, base, found, matching);
    const before = this.mismatches.length;
    const part = (at: number, over: Value | undefined, index: number): Value =>
      this.value(childOf(attribute, at) ?? attribute, found[at], over, [...path, index]);
    const result = partners.flatMap((at, index) => (at === undefined ? [] : [part(at, base[index], index)]));
    for (const at of new Set(found.keys()).difference(new Set(partners))) result.push(part(at, undefined, at));

    const positional = attribute.kind === "list" && attribute.spec.key === undefined;
    if (positional && this.mismatches.slice(before).some(({ kind }) => kind === "differs")) {
      const asSet = matchElements({ ...attribute, kind: "set" }, base, found, { ...matching, rest: false });
      const reordered = !asSet.includes(undefined) && asSet.some((at, index) => at !== index);
      if (reordered)
        this.mismatches.splice(before, Infinity, { kind: "reordered", attribute, planned: base, found: result, path });
    }
    return result;
  }
}

/** Plain data has lost the type that a dynamic value came with. This gives it back, if the data still fits. */
function retyped(found: Value, base: Value): Value {
  if (!(found instanceof Typed && base instanceof Typed)) return found;
  try {
    return new Typed(base.type, recast(base.type, DYNAMIC, found));
  } catch (error) {
    if (error instanceof ValueError) return found;
    throw error;
  }
}
