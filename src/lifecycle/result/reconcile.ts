/**
 * Turns what a handler returned into what Terraform gets. The *returned* value is laid over the one that Terraform
 * *sent*: the plan for an apply, the prior state for a read, the configuration for a data source. Terraform compares
 * exactly, so wherever the two mean the same it gets its own value back.
 *
 * Throughout, a `returned` of `undefined` is a member that the handler left out, and a `sent` of `undefined` is a
 * place that Terraform did not have, such as a new element.
 */

import { alike, meantByNull } from "../../schema/compare/compare.ts";
import { REPLY } from "../../schema/compare/comparison.ts";
import { type Partners, type Sides, unmatched } from "../../schema/compare/pair-elements.ts";
import { mixesTypes, retyped } from "../../schema/convert/dynamic-types.ts";
import { defaultOf, INVALID } from "../../schema/convert/from-plain.ts";
import { choicesOf, isBlank, isChosen, unsetOf, zeroOf } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { equal } from "../../values/equal.ts";
import type { Path } from "../../values/path.ts";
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
} from "../../values/value.ts";
import { equivalentBase } from "./equivalent-base.ts";
import type { Mismatch } from "./mismatch.ts";
import { isComputedSecret, keptIfOmitted, mayBeNull, storedForNull, withNullEntriesOf } from "./null-results.ts";
import { onlyReordered, type PairingRules, pairReturned } from "./pair-returned.ts";

export interface Policy {
  /**
   * What a member that the handler leaves out means.
   * - `planned`: it is as planned, and a mistake if it was unknown.
   * - `unchanged`: it stays as it is, unknown or not.
   * - `unset`: it is no longer set.
   */
  readonly omitted: "planned" | "unchanged" | "unset";
  /** What becomes of a value that differs from the one sent. An `error` is also taken, so that state tells the truth. */
  readonly differs: "error" | "take" | "ignore";
  /** Finds each sent element among the returned ones, where they may have been rewritten past comparing. */
  readonly pairRewritten?: (collection: Attribute, sides: Sides) => Partners;
}

/** The value that Terraform sent for a member or an element. */
type SentAt = (key: string | number) => Value | undefined;

export class Reconciler {
  readonly mismatches: Mismatch[] = [];
  readonly #pairing: PairingRules;

  constructor(
    readonly policy: Policy,
    expectSameElements = policy.differs !== "take",
  ) {
    this.#pairing = {
      mayOmit: policy.omitted === "unset" ? keptIfOmitted : () => true,
      complete: (attribute, returned, sent) => this.#lenient(attribute).#eachPart(attribute, returned, sent, []),
      expectSameElements,
      pairLeftovers: policy.differs !== "take",
    };
  }

  /** The value for one place. It never throws: what is wrong goes into `mismatches`, and the rest is still saved. */
  reconcile(attribute: Attribute, returned: Value | undefined, sent: Value | undefined, path: Path): Value {
    // A write-only value is never stored, and the `timeouts` block is not the handler's to return.
    if (attribute.writeOnly) return null;
    if (attribute.spec.internal) return sent ?? null;
    if (returned === INVALID) return this.#insteadOfInvalid(attribute, sent);
    if (returned === undefined) return this.#whenOmitted(attribute, sent, path);
    // Only `modifyPlan` can return an unknown. One that Terraform sent keeps what is known about it.
    if (isUnknown(returned)) return sent !== undefined && isUnknown(sent) ? sent : returned;
    // A group block is never null: null stands for one whose members all are.
    if (isNull(returned) && attribute.spec.block === "group") {
      return this.#eachPart(attribute, meantByNull(attribute), sent, path);
    }
    // Where Terraform had no value, there is nothing to compare with.
    if (sent === undefined || isUnknown(sent)) {
      return isNull(returned) ? this.#whenNoValue(attribute, path) : this.#eachPart(attribute, returned, sent, path);
    }
    try {
      if (isNull(returned) || isNull(sent)) return this.#whenEitherIsNull(attribute, returned, sent, path);
      if (isList(returned) || isMembers(returned)) return this.#container(attribute, returned, sent, path);
      // A scalar or dynamic value that means the same keeps the spelling and the type that it was sent with.
      const typed = retyped(returned, sent);
      const same = equal(attribute.type, sent, typed) || alike(attribute, sent, typed, REPLY);
      return same ? sent : this.#whenDifferent(attribute, sent, returned, path);
    } catch (error) {
      if (!attribute.holds.equivalent) throw error;
      // An author's `.equivalent()` has thrown. The rest of the result, with the object's id, must still be saved.
      this.mismatches.push({ kind: "thrown", error, path });
      return this.reconcile(attribute, returned, undefined, path);
    }
  }

  /** APIs do not tell null from empty, so where one is sent and the other returned, the one sent stays. */
  #whenEitherIsNull(attribute: Attribute, returned: Value, sent: Value, path: Path): Value {
    // A read does not erase a secret that may not be null: nothing could bring it back.
    const erases = isNull(returned) && this.policy.omitted === "unset";
    if (erases && isComputedSecret(attribute) && !mayBeNull(attribute) && !isNull(sent)) return sent;
    // After an import, state is null where it must not stay so, as for a required list that is empty.
    const mustBeFilled = isNull(sent) && !mayBeNull(attribute) && this.policy.differs === "take";
    if (!mustBeFilled && alike(attribute, sent, returned, { ...REPLY, complete: this.#pairing.complete })) {
      // If the object that was sent held only unknowns, each of them has come back as null.
      const nulls = mapChildren(sent, () => null);
      return holdsUnknown(sent) ? this.#eachPart(attribute, nulls, sent, path) : sent;
    }
    const taken = this.#eachPart(attribute, isNull(returned) ? storedForNull(attribute) : returned, undefined, path);
    return this.#whenDifferent(attribute, sent, taken, path);
  }

  /**
   * An object or a collection is reconciled part by part. It differs as a whole only if it has other elements than were
   * sent, and not even then if its own `.equivalent()` accepts it.
   */
  #container(attribute: Attribute, given: Members | readonly Value[], sent: Value, path: Path): Value {
    const { hasEquivalents, element } = attribute;
    const returned = element && isMembers(given) ? withNullEntriesOf(sent, given) : given;
    const hasOtherElements = element && !sameShape(sent, returned);
    if (!hasEquivalents && !hasOtherElements) return this.#eachPart(attribute, returned, sent, path);

    const lenient = this.#lenient(attribute);
    const taken = lenient.#eachPart(attribute, returned, sent, path);
    const equivalent = hasEquivalents && equivalentBase(attribute, sent, taken, this.policy.differs === "take");
    if (!equivalent && !hasOtherElements) return this.#eachPart(attribute, returned, sent, path);
    for (const mismatch of lenient.mismatches) this.mismatches.push(mismatch);
    return equivalent || this.#whenDifferent(attribute, sent, taken, path);
  }

  /** A reconciler that takes every difference, to work out the whole returned value before it is judged. */
  #lenient({ hasEquivalents }: Attribute): Reconciler {
    const expectSameElements = this.#pairing.expectSameElements || hasEquivalents;
    return new Reconciler({ ...this.policy, differs: "take" }, expectSameElements);
  }

  #whenDifferent(attribute: Attribute, planned: Value, found: Value, path: Path): Value {
    if (this.policy.differs === "error") this.mismatches.push({ kind: "differs", attribute, planned, found, path });
    return this.policy.differs === "ignore" ? withoutUnknowns(planned) : found;
  }

  /** In place of a value of the wrong type stands the one sent, without unknowns unless more is still to come. */
  #insteadOfInvalid(attribute: Attribute, sent: Value | undefined): Value {
    if (sent === undefined) return unsetOf(attribute);
    return this.policy.omitted === "unchanged" ? sent : withoutUnknowns(sent);
  }

  /** Neither side has a value. That is a mistake if the handler was to give one, and null is not allowed. */
  #whenNoValue(attribute: Attribute, path: Path): Value {
    const value = storedForNull(attribute);
    const needed = value === null && !mayBeNull(attribute) && attribute.kind !== "dynamic";
    if (needed && this.policy.omitted === "planned") this.mismatches.push({ kind: "missing", attribute, path });
    return value;
  }

  #whenOmitted(attribute: Attribute, sent: Value | undefined, path: Path): Value {
    const { omitted } = this.policy;
    // A group that is new, as in an import, is as if the user had left it out: its members have their defaults.
    if (attribute.spec.block === "group" && sent === undefined) {
      return new Reconciler({ omitted: "unchanged", differs: "take" }).reconcile(attribute, new Map(), sent, path);
    }
    // In a read, what must have a value keeps it, such as an id. Anything else is as if the API had said null.
    if (omitted === "unset") {
      if (attribute.unreadable) return sent ?? null;
      const kept = keptIfOmitted(attribute) && sent !== undefined && !(isNull(sent) && zeroOf(attribute) !== undefined);
      return kept ? sent : this.reconcile(attribute, null, sent, path);
    }
    const storedDefault = attribute.impliedDefault ? null : defaultOf(attribute);
    // An import knows nothing of an unreadable value, not even that it is the default.
    if (omitted === "unchanged" && attribute.unreadable) return sent ?? null;
    if (omitted === "unchanged") return sent === undefined ? (storedDefault ?? unsetOf(attribute)) : sent;
    // After an apply it is as planned, and every unknown inside it is a value that the handler owed.
    if (sent === undefined || isUnknown(sent)) return storedDefault ?? this.#whenNoValue(attribute, path);
    if (!attribute.holds.computed) return sent;
    return mapChildren(sent, (child, key) =>
      this.#whenOmitted(childOf(attribute, key) ?? attribute, child, [...path, key]),
    );
  }

  /** Reconciles each member or element of a returned value with its counterpart in the one sent. */
  #eachPart(attribute: Attribute, returned: Value, sent: Value | undefined, path: Path): Value {
    // Everything inside an unknown is unknown.
    const sentAt: SentAt = (key) => (sent !== undefined && isUnknown(sent) ? sent : childAt(sent, key));
    if (!attribute.element && isMembers(returned)) return this.#members(attribute, returned, sentAt, path);

    const result =
      isList(returned) && isList(sent)
        ? this.#elements(attribute, returned, sent, path)
        : mapChildren(returned, (child, key) =>
            this.reconcile(childOf(attribute, key) ?? attribute, child, sentAt(key), [...path, key]),
          );
    // Elements whose dynamic values differ in type would crash Terraform.
    const problem = mixesTypes(attribute, result);
    if (problem === undefined) return result;
    this.mismatches.push({ kind: "type", problem, path });
    return this.#insteadOfInvalid(attribute, sent);
  }

  #members(object: Attribute, returned: Members, sentAt: SentAt, path: Path): Members {
    const choice = object.kind === "union" ? this.#unionChoice(object, returned, sentAt, path) : undefined;
    const reconcileMember = (name: string, member: Attribute): Value => {
      const [sent, at] = [sentAt(name), [...path, name]];
      if (choice === undefined) {
        // In an element that a read finds, as after an import, an optional member that is empty is taken to be unset.
        const isNew = sent === undefined && this.policy.omitted === "unset";
        const assumeUnset = isNew && member.configurable && mayBeNull(member) && unsetOf(member) === null;
        return this.reconcile(member, returned.get(name), assumeUnset ? null : sent, at);
      }
      // A union keeps the member that the handler chose. The others are unset, which is a difference if one was set.
      const wasChosen = sent !== undefined && isChosen(member, sent);
      if (name === choice) return this.reconcile(member, returned.get(name), wasChosen ? sent : undefined, at);
      if (sent === undefined || isUnknown(sent)) return unsetOf(member);
      return wasChosen ? this.#whenDifferent(member, sent, unsetOf(member), at) : sent;
    };
    return new Map(Array.from(object.members, ([name, member]) => [name, reconcileMember(name, member)]));
  }

  /** The member of a union that the handler set, if any. Among several that are all empty, the one sent wins. */
  #unionChoice(union: Attribute, returned: Members, sentAt: SentAt, path: Path): string | undefined {
    const choices = choicesOf(union, returned);
    if (choices.length < 2) return choices[0];
    const sent = new Map(Array.from(union.members.keys(), (name) => [name, sentAt(name) ?? null]));
    const [sentChoice] = choicesOf(union, sent);
    if (choices.some((name) => !isBlank(childOf(union, name) ?? union, returned.get(name) ?? null))) {
      this.mismatches.push({ kind: "type", problem: "expected one member of the union, found several", path });
    }
    return choices.find((name) => name === sentChoice) ?? choices[0];
  }

  /** Elements keep the order that they were sent in, and new ones follow. */
  #elements(attribute: Attribute, returned: readonly Value[], sent: readonly Value[], path: Path): Value[] {
    const rewritten = attribute.configurable ? this.policy.pairRewritten?.(attribute, [sent, returned]) : undefined;
    const isPositional = attribute.kind === "list" && attribute.spec.key === undefined;
    if (rewritten && isPositional) return this.#inReturnedOrder(attribute, [sent, returned], rewritten, path);

    const partners = rewritten ?? pairReturned(attribute, [sent, returned], this.#pairing);
    const earlierMismatches = this.mismatches.length;
    const element = (from: number, over: Value | undefined, index: number): Value =>
      this.reconcile(childOf(attribute, from) ?? attribute, returned[from], over, [...path, index]);
    const result = partners.flatMap((from, index) => (from === undefined ? [] : [element(from, sent[index], index)]));
    for (const from of unmatched(returned, partners)) result.push(element(from, undefined, from));

    // A list that only came back in another order gets one error that says so, in place of one for each element.
    const differed = this.mismatches.slice(earlierMismatches).some(({ kind }) => kind === "differs");
    if (differed && onlyReordered(attribute, [sent, returned], this.#pairing)) {
      const reordered = { kind: "reordered", attribute, planned: sent, found: result, path } as const;
      this.mismatches.splice(earlierMismatches, Infinity, reordered);
    }
    return result;
  }

  /** The order is part of a plain list's value, so it stays as returned. What an element omits is its partner's. */
  #inReturnedOrder(list: Attribute, [sent, returned]: Sides, partners: Partners, path: Path): Value[] {
    const sentFor = new Map(partners.map((from, index) => [from, sent[index]]));
    const found = returned.map((element, from) =>
      this.reconcile(childOf(list, from) ?? list, element, sentFor.get(from), [...path, from]),
    );
    const hasMoved = partners.some((from, index) => from !== index);
    if (hasMoved && this.policy.differs === "error") {
      this.mismatches.push({ kind: "reordered", attribute: list, planned: sent, found, path });
    }
    return found;
  }
}
