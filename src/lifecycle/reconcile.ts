import { type Attribute, childOf } from "../schema/attribute.ts";
import { choicesOf, isBlank, isChosen, unsetOf } from "../schema/blank.ts";
import { alike, meantByNull, REPLY } from "../schema/compare.ts";
import { defaultOf, INVALID } from "../schema/from-plain.ts";
import { unmatched } from "../schema/match-elements.ts";
import { equal } from "../values/equal.ts";
import type { Path } from "../values/path.ts";
import {
  childAt,
  holdsUnknown,
  isList,
  isMembers,
  isNull,
  isUnknown,
  type Members,
  mapChildren,
  sameShape,
  type Value,
  withoutUnknowns,
} from "../values/value.ts";
import { mixesTypes, retyped } from "./dynamic-types.ts";
import { equivalentBase } from "./equivalent-base.ts";
import { matchReply, onlyReordered, type ReplyRules } from "./match-reply.ts";
import type { Mismatch } from "./mismatch.ts";
import { alwaysSet, mayBeNull, nothing, withNullEntriesOf } from "./nothing.ts";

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

/**
 * Lays what a handler returned (`found`) over what Terraform sent (`base`). Wherever the two mean the same, the base
 * is kept as it came. `undefined` is a member that the result leaves out, or a place that the base does not have.
 */
export class Reconciler {
  readonly mismatches: Mismatch[] = [];
  readonly #rules: ReplyRules;

  constructor(
    readonly policy: Policy,
    guess = policy.differs !== "take",
  ) {
    this.#rules = {
      mayOmit: policy.absent === "unset" ? alwaysSet : () => true,
      complete: (attribute, found, base) => this.#taker(attribute).#parts(attribute, found, base, []),
      guess,
      rest: policy.differs !== "take",
    };
  }

  value(attribute: Attribute, found: Value | undefined, base: Value | undefined, path: Path): Value {
    if (attribute.writeOnly) return null;
    if (attribute.spec.internal) return base ?? null;
    if (found === INVALID) return this.#settled(attribute, base);
    if (found === undefined) return this.#absent(attribute, base, path);
    if (isUnknown(found)) return base !== undefined && isUnknown(base) ? base : found;
    if (isNull(found) && attribute.spec.block === "group") {
      return this.#parts(attribute, meantByNull(attribute), base, path);
    }
    if (base === undefined || isUnknown(base)) {
      return isNull(found) ? this.#missing(attribute, path) : this.#parts(attribute, found, base, path);
    }
    try {
      if (isNull(found) || isNull(base)) return this.#againstNull(attribute, found, base, path);
      if (isList(found) || isMembers(found)) return this.#container(attribute, found, base, path);
      const typed = retyped(found, base);
      const same = equal(attribute.type, base, typed) || alike(attribute, base, typed, REPLY);
      return same ? base : this.#differs(attribute, base, found, path);
    } catch (error) {
      if (!attribute.holds.equivalent) throw error;
      // An author's `.equivalent()` has thrown. The rest of the result, with the object's id, must still be saved.
      this.mismatches.push({ kind: "thrown", error, path });
      return this.value(attribute, found, undefined, path);
    }
  }

  #againstNull(attribute: Attribute, found: Value, base: Value, path: Path): Value {
    // After an import the state is null where it must not stay so, as for a required list that is empty.
    const gap = isNull(base) && !mayBeNull(attribute) && this.policy.differs === "take";
    if (!gap && alike(attribute, base, found, { ...REPLY, complete: this.#rules.complete })) {
      // An object with nothing in it but values still to come: they came as null.
      const nulls = mapChildren(base, () => null);
      return holdsUnknown(base) ? this.#parts(attribute, nulls, base, path) : base;
    }
    const taken = this.#parts(attribute, isNull(found) ? nothing(attribute) : found, undefined, path);
    return this.#differs(attribute, base, taken, path);
  }

  #container(attribute: Attribute, given: Members | readonly Value[], base: Value, path: Path): Value {
    const { spec, element } = attribute;
    const found = element && isMembers(given) ? withNullEntriesOf(base, given) : given;
    const resized = element && !sameShape(base, found);
    if (!spec.equivalent && !resized) return this.#parts(attribute, found, base, path);

    const taker = this.#taker(attribute);
    const taken = taker.#parts(attribute, found, base, path);
    const kept = spec.equivalent && equivalentBase(attribute, base, taken, this.policy.differs === "take");
    if (!kept && !resized) return this.#parts(attribute, found, base, path);
    for (const mismatch of taker.mismatches) this.mismatches.push(mismatch);
    return kept || this.#differs(attribute, base, taken, path);
  }

  /** Works out what would result if differences were no fault. */
  #taker({ spec }: Attribute): Reconciler {
    return new Reconciler(
      { absent: this.policy.absent, differs: "take" },
      this.#rules.guess || Boolean(spec.equivalent),
    );
  }

  #differs(attribute: Attribute, planned: Value, found: Value, path: Path): Value {
    if (this.policy.differs === "error") this.mismatches.push({ kind: "differs", attribute, planned, found, path });
    return this.policy.differs === "ignore" ? withoutUnknowns(planned) : found;
  }

  /** What stands in for a value that cannot be used. */
  #settled(attribute: Attribute, base: Value | undefined): Value {
    if (base === undefined) return unsetOf(attribute);
    return this.policy.absent === "unchanged" ? base : withoutUnknowns(base);
  }

  /** No value came where there was none before. */
  #missing(attribute: Attribute, path: Path): Value {
    const value = nothing(attribute);
    const needed = value === null && !mayBeNull(attribute) && attribute.kind !== "dynamic";
    if (needed && this.policy.absent === "planned") this.mismatches.push({ kind: "missing", attribute, path });
    return value;
  }

  #absent(attribute: Attribute, base: Value | undefined, path: Path): Value {
    const { absent } = this.policy;
    // A group that is new, as in an import, is as if the user had left it out: its members have their defaults.
    if (attribute.spec.block === "group" && base === undefined) {
      return new Reconciler({ absent: "unchanged", differs: "take" }).value(attribute, new Map(), base, path);
    }
    // What must have a value keeps it, such as an id, or a secret that only `create` was told.
    if (absent === "unset") {
      return alwaysSet(attribute) && base !== undefined ? base : this.value(attribute, null, base, path);
    }
    const fallback = attribute.impliedDefault ? null : defaultOf(attribute);
    if (absent === "unchanged") return base === undefined ? (fallback ?? unsetOf(attribute)) : base;
    if (base === undefined || isUnknown(base)) return fallback ?? this.#missing(attribute, path);
    if (!attribute.holds.computed) return base;
    return mapChildren(base, (child, key) => this.#absent(childOf(attribute, key) ?? attribute, child, [...path, key]));
  }

  #parts(attribute: Attribute, found: Value, base: Value | undefined, path: Path): Value {
    // Everything inside a value that was still to come was still to come.
    const under = (key: string | number): Value | undefined =>
      base !== undefined && isUnknown(base) ? base : childAt(base, key);
    if (!attribute.element && isMembers(found)) return this.#members(attribute, found, under, path);

    const result =
      isList(found) && isList(base)
        ? this.#elements(attribute, found, base, path)
        : mapChildren(found, (child, key) =>
            this.value(childOf(attribute, key) ?? attribute, child, under(key), [...path, key]),
          );
    const problem = mixesTypes(attribute, result);
    if (problem === undefined) return result;
    this.mismatches.push({ kind: "type", problem, path });
    return this.#settled(attribute, base);
  }

  #members(attribute: Attribute, found: Members, under: (name: string) => Value | undefined, path: Path): Members {
    const choice = attribute.kind === "union" ? this.#choice(attribute, found, under, path) : undefined;
    const member = (name: string, of: Attribute): Value => {
      const [base, at] = [under(name), [...path, name]];
      if (choice === undefined) {
        // As after an import, what is empty in a new element is taken to be unset.
        const fresh = base === undefined && this.policy.absent === "unset" && of.configurable && mayBeNull(of);
        return this.value(of, found.get(name), fresh && unsetOf(of) === null ? null : base, at);
      }
      const wasChosen = base !== undefined && isChosen(of, base);
      if (name === choice) return this.value(of, found.get(name), wasChosen ? base : undefined, at);
      if (base === undefined || isUnknown(base)) return unsetOf(of);
      return wasChosen ? this.#differs(of, base, unsetOf(of), at) : base;
    };
    return new Map(Array.from(attribute.members, ([name, of]) => [name, member(name, of)]));
  }

  /** The member of a union that the result sets, if any. */
  #choice(
    union: Attribute,
    found: Members,
    under: (name: string) => Value | undefined,
    path: Path,
  ): string | undefined {
    const choices = choicesOf(union, found);
    if (choices.length < 2) return choices[0];
    const [before] = choicesOf(union, new Map(Array.from(union.members.keys(), (name) => [name, under(name) ?? null])));
    const choice = choices.find((name) => name === before) ?? choices[0];
    if (choices.some((name) => !isBlank(childOf(union, name) ?? union, found.get(name) ?? null))) {
      this.mismatches.push({ kind: "type", problem: "expected one member of the union, found several", path });
    }
    return choice;
  }

  /** Elements keep the base's order, and new ones follow. */
  #elements(attribute: Attribute, found: readonly Value[], base: readonly Value[], path: Path): Value[] {
    const partners = matchReply(attribute, [base, found], this.#rules);
    const before = this.mismatches.length;
    const part = (at: number, over: Value | undefined, index: number): Value =>
      this.value(childOf(attribute, at) ?? attribute, found[at], over, [...path, index]);
    const result = partners.flatMap((at, index) => (at === undefined ? [] : [part(at, base[index], index)]));
    for (const at of unmatched(found, partners)) result.push(part(at, undefined, at));

    const differed = this.mismatches.slice(before).some(({ kind }) => kind === "differs");
    if (differed && onlyReordered(attribute, [base, found], this.#rules)) {
      this.mismatches.splice(before, Infinity, { kind: "reordered", attribute, planned: base, found: result, path });
    }
    return result;
  }
}
