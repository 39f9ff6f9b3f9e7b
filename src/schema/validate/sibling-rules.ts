import type { Rule } from "../define/check-types.ts";
import type { SiblingRule } from "./rule-kinds.ts";

type Names = [string, ...string[]];

/** `remake` makes the rule again for other names. */
const rule = (remake: (...siblings: Names) => Rule<unknown>, definition: SiblingRule): SiblingRule => ({
  ...definition,
  "~named": (nameOf) => remake(...(definition.siblings.map(nameOf) as Names)),
});
const listed = (names: readonly string[]): string => names.map((name) => `\`${name}\``).join(", ");

/** The same words whichever member of the group declares the rule, so that it is reported once. */
const group = (self: string, siblings: Names): string[] => [...new Set([self, ...siblings])].sort();

/** If this attribute is set, none of these siblings may be. A name may reach into an object: `"tls.key"`. */
export function conflictsWith(...siblings: Names): Rule<unknown> {
  return rule(conflictsWith, {
    name: "conflictsWith",
    siblings,
    exclusive: true,
    description: `Conflicts with ${listed(siblings)}.`,
    relate(self, isSet) {
      const others = isSet(self) ? siblings.filter((name) => name !== self && isSet(name)) : [];
      return others.length > 0 ? `${listed([self, ...others].sort())} cannot be set together. Remove one.` : undefined;
    },
  });
}

/** If this attribute is set, all of these siblings must be. */
export function alsoRequires(...siblings: Names): Rule<unknown> {
  return rule(alsoRequires, {
    name: "alsoRequires",
    siblings,
    description: `Requires ${listed(siblings)}.`,
    relate(self, isSet) {
      const missing = isSet(self) ? siblings.filter((name) => isSet(name) === false) : [];
      return missing.length > 0 ? `${listed(missing)} must be set when \`${self}\` is.` : undefined;
    },
  });
}

/** Of this attribute and these siblings, exactly one is set. */
export function exactlyOneOf(...siblings: Names): Rule<unknown> {
  return rule(exactlyOneOf, {
    name: "exactlyOneOf",
    siblings,
    exclusive: true,
    description: `Set exactly one of this and ${listed(siblings)}.`,
    relate(self, isSet) {
      const names = group(self, siblings);
      const set = names.filter(isSet);
      if (set.length > 1) return `Set exactly one of ${listed(names)}. ${listed(set)} are set.`;
      return names.every((name) => isSet(name) === false)
        ? `Set exactly one of ${listed(names)}. None is set.`
        : undefined;
    },
  });
}

/** Of this attribute and these siblings, at least one is set. */
export function atLeastOneOf(...siblings: Names): Rule<unknown> {
  return rule(atLeastOneOf, {
    name: "atLeastOneOf",
    siblings,
    description: `Set at least one of this and ${listed(siblings)}.`,
    relate(self, isSet) {
      const names = group(self, siblings);
      return names.every((name) => isSet(name) === false) ? `Set at least one of ${listed(names)}.` : undefined;
    },
  });
}

/** Warns users who set this attribute that its write-only twin keeps the value out of state. */
export function preferWriteOnly(twin: string): Rule<unknown> {
  return rule(preferWriteOnly, {
    name: "preferWriteOnly",
    siblings: [twin],
    writeOnlyAdvice: true,
    description: `Prefer ${listed([twin])}, which is not stored in state.`,
    relate: (self, isSet) =>
      isSet(self) === false ? undefined : `\`${self}\` is stored in state. Use \`${twin}\` instead, which is not.`,
  });
}
