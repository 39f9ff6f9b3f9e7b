/** Compares an attribute or block with its former self, and then everything inside it. */
import type { Path } from "../../values/path.ts";
import type { Shape } from "../describe/description.ts";
import { type Finding, paired } from "./change.ts";
import { compareRelations } from "./relations.ts";
import { compareCounts, compareValues } from "./values.ts";

type Found = Omit<Finding, "path">;

/** What a place in a schema inherits. Pairs are for the old side, then the new. */
export interface Place {
  readonly path: Path;
  /** Whether both descriptions are complete. */
  readonly complete: boolean;
  /** Whether expressions can refer to its value. */
  readonly readable: boolean;
  /** For a resource: whether stored state goes through an upgrade step on its way here. */
  readonly stored?: "upgraded" | "as it is";
  /** Inside what is read-only on either side, where no configuration that worked can have set anything new. */
  readonly readOnly?: boolean;
  readonly replace?: readonly [Shape["replace"], Shape["replace"]];
  readonly sensitive?: readonly [boolean, boolean];
  readonly writeOnly?: readonly [boolean, boolean];
}

const breaks = (message: string): Found => ({ message, harms: "configuration" });

const typeText = ({ type, element }: Shape): string => (element ? `${type} of ${typeText(element)}` : type);

function kindText(shape: Shape): string {
  if (!shape.block)
    return shape.type === "tuple" ? `tuple of ${Object.keys(shape.members ?? {}).length}` : typeText(shape);
  return shape.element ? `${shape.type} of blocks` : shape.block === "group" ? "group block" : "single block";
}

function sameType(before: Shape, after: Shape): boolean {
  if (before.type !== after.type) return false;
  if (before.element && after.element) return sameType(before.element, after.element);
  return before.type !== "tuple" || kindText(before) === kindText(after);
}

function* compareTypes(before: Shape, after: Shape, { readable, stored }: Place): Generator<Found> {
  const [was, is] = [kindText(before), kindText(after)];
  const same = sameType(before, after);
  if (same && before.block === after.block) return;
  const widened = after.type === "dynamic" && !before.block && !readable;
  yield { message: `Its type was ${was}, and is now ${is}.`, harms: widened ? undefined : "configuration" };
  if (!same && stored === "as it is" && !before.writeOnly) {
    yield { message: "States hold the old type, and no upgrade step converts it. Raise `version`.", harms: "state" };
  }
}

function* comparePresence(before: Shape, after: Shape, { path, complete, stored, readOnly }: Place): Generator<Found> {
  const [was, is] = [before.presence, after.presence];
  if (was === is || !was || !is || readOnly) return;
  // A type lists a read-only member among the optional ones.
  const blurred = (inType: Shape, other: Shape): boolean =>
    Boolean(inType.inType) && inType.presence === "optional" && other.presence === "read-only" && !other.inType;
  if (blurred(before, after) || blurred(after, before)) return;
  if (is === "required") {
    yield breaks("It is now required.");
  } else if (is === "optional") {
    const emptied = was === "read-only" && !after.computed && !after.inType;
    yield emptied ? breaks("The provider no longer sets it; users may.") : { message: "It is now optional." };
  } else if (!complete && stored && path.join() === "id" && before.computed) {
    yield { message: "It is now read-only. SDKv2 calls every id optional, but lets nobody set it." };
  } else {
    yield breaks("It can no longer be set.");
  }
}

function* compareDefaults(before: Shape, after: Shape, { stored }: Place): Generator<Found> {
  const [was, is] = [before.default, after.default];
  const harms = stored ? "state" : "configuration";
  const effect = stored ? " That reaches existing objects that leave it unset." : "";
  if (was && is) {
    if (was.hcl === undefined || is.hcl === undefined) {
      yield { message: "Its default is a secret, or has a value from the environment.", uncompared: true };
    } else if (was.hcl !== is.hcl) {
      yield { message: `Its default was ${was.hcl}, and is now ${is.hcl}.${effect}`, harms };
    }
  } else if (is) {
    const changes = stored && before.presence !== "required";
    const message = `It now has a default${is.hcl ? `, ${is.hcl}` : ""}.`;
    yield changes ? { message: message + effect, harms } : { message };
  } else if (was && after.presence !== "required") {
    // A computed value that is left unset stays as it is.
    const message = `It no longer has a default${was.hcl ? `, which was ${was.hcl}` : ""}.`;
    yield stored && after.computed ? { message } : { message: message + effect, harms };
  }
}

const variablesOf = ({ env }: Shape): string[] => (env ? [env.name, ...(env.others ?? [])] : []);

function* compareVariables(before: Shape, after: Shape): Generator<Found> {
  const [was, is] = [variablesOf(before), variablesOf(after)];
  const kept = was.filter((name) => is.includes(name));
  for (const name of was) if (!is.includes(name)) yield breaks(`It no longer falls back to ${name}.`);
  for (const name of is) if (!was.includes(name)) yield { message: `It now falls back to ${name}.` };
  if (kept.join() !== is.filter((name) => was.includes(name)).join()) {
    yield breaks(`Its variables are now tried in another order: ${is.join(", ")}.`);
  }
  if (after.env?.required && !before.env?.required && before.presence !== "required") {
    yield breaks(`It is now required unless ${is.join(" or ")} is set.`);
  }
}

function* compareProviderDefaults(before: Shape, after: Shape, { stored }: Place): Generator<Found> {
  const [was, is] = [before.providerDefault, after.providerDefault];
  const harms = stored ? "state" : "configuration";
  if (was && was.name !== is?.name) yield { message: `It no longer falls back to the provider's ${was.name}.`, harms };
  if (is && is.name !== was?.name) yield { message: `It now falls back to the provider's ${is.name}.` };
  if (is?.required && !was?.required && before.presence !== "required") {
    yield breaks(`It is now required unless the provider's ${is.name} is set.`);
  }
}

const REPLACE_ORDER = [undefined, "sometimes", "always"] as const;

const stronger = (a: Shape["replace"], b: Shape["replace"]): Shape["replace"] =>
  REPLACE_ORDER.indexOf(a) > REPLACE_ORDER.indexOf(b) ? a : b;

function* compareReplacement(before: Shape, after: Shape, { replace: outer }: Place): Generator<Found> {
  const [was, is] = [stronger(before.replace, outer?.[0]), stronger(after.replace, outer?.[1])];
  if (was === is || before.replace === after.replace) return;
  if (stronger(was, is) === was) {
    yield { message: is ? "Only some changes to it now replace the object." : "It can now be changed in place." };
  } else if (after.replace === is) {
    const effect = is === "always" ? "Any change to it now replaces" : "A change to it may now replace";
    yield { message: `${effect} the object.`, harms: "state" };
  }
}

/** A part of a type has no flags of its own, so the attribute is marked for what it holds. */
const holdsSensitive = (shape: Shape): boolean =>
  Boolean(shape.sensitive) || [shape.element ?? [], Object.values(shape.members ?? {})].flat().some(holdsSensitive);

const isOpaque = ({ element, members = {} }: Shape): boolean =>
  element ? Boolean(element.inType) : Object.values(members).some(({ inType }) => inType);

function* compareFlags(before: Shape, after: Shape, place: Place): Generator<Found> {
  if (before.takesNull && !after.takesNull) yield breaks("It may no longer be null.");
  if (!before.takesNull && after.takesNull) yield { message: "It may now be null." };
  if (before.inType || after.inType) return;
  const { readable, stored, complete, sensitive = [false, false], writeOnly = [false, false] } = place;
  const whole = isOpaque(before) !== isOpaque(after);
  const [wasSensitive, isSensitive] = [before, after].map((one) => (whole ? holdsSensitive(one) : one.sensitive));
  if (isSensitive && !wasSensitive && !sensitive[0] && !sensitive[1]) {
    const message = "It is now sensitive.";
    yield readable ? breaks(`${message} An output that shows it must be marked so too.`) : { message };
  }
  if (wasSensitive && !isSensitive && !sensitive[0] && !sensitive[1]) yield { message: "It is no longer sensitive." };
  if (after.writeOnly && !before.writeOnly && !writeOnly[1]) {
    yield readable ? breaks("It is now write-only, so it reads as null.") : { message: "It is now write-only." };
  }
  if (before.writeOnly && !after.writeOnly && !writeOnly[0]) {
    yield breaks("It is no longer write-only, so it takes no ephemeral value.");
  }
  // A default makes an attribute computed, and is compared apart.
  const unset = before.presence === "optional" && after.presence === "optional";
  if (unset && before.computed && !after.computed && !(complete && (before.default || before.providerDefault))) {
    yield {
      message: "The provider no longer fills it in when it is unset.",
      harms: stored ? "state" : "configuration",
    };
  }
  if (unset && !before.computed && after.computed && !(complete && (after.default || after.providerDefault))) {
    yield { message: "The provider now fills it in when it is unset." };
  }
  if (after.deprecated !== before.deprecated) {
    yield { message: after.deprecated ? "It is now deprecated." : "It is no longer deprecated." };
  }
}

function added(shape: Shape, { complete, readOnly }: Place): Found {
  if (readOnly) return { message: "Added." };
  if (shape.presence === "required") return breaks("Added, and required.");
  if (complete && shape.env?.required) return breaks(`Added, and required unless ${shape.env.name} is set.`);
  if (complete && shape.providerDefault?.required) {
    return breaks(`Added, and required unless the provider's ${shape.providerDefault.name} is set.`);
  }
  return { message: shape.default?.hcl ? `Added, with the default ${shape.default.hcl}.` : "Added." };
}

function* compareMembers(before: Shape, after: Shape, place: Place): Generator<Finding> {
  const pairs = paired(before.members, after.members);
  const alike = (a: Shape | undefined, b: Shape | undefined): boolean =>
    a !== undefined && b !== undefined && kindText(a) === kindText(b) && a.presence === b.presence;
  for (const [name, was, is] of pairs) {
    const path = [...place.path, before.type === "tuple" ? Number(name) : name];
    if (was && is) {
      yield* compareShapes(was, is, { ...place, path });
    } else if (is) {
      yield { path, ...added(is, place) };
    } else {
      const [heir, ...others] = pairs.filter(([, old, now]) => !old && alike(was, now));
      const rivals = pairs.filter(([, old, now]) => !now && alike(was, old));
      const renamed = heir && others.length === 0 && rivals.length === 1;
      yield { path, ...breaks(renamed ? `Removed, or renamed to ${heir[0]}.` : "Removed.") };
    }
  }
}

export function* compareShapes(before: Shape, after: Shape, place: Place): Generator<Finding> {
  const { path, complete } = place;
  const comparable = sameType(before, after);
  const configurable = !place.readOnly && before.presence !== "read-only" && after.presence !== "read-only";
  const found = [...compareTypes(before, after, place), ...comparePresence(before, after, place)];
  found.push(...compareFlags(before, after, place));
  if (complete && configurable) {
    found.push(
      ...compareVariables(before, after),
      ...compareProviderDefaults(before, after, place),
      ...compareReplacement(before, after, place),
    );
    if (comparable) found.push(...compareValues(before, after), ...compareRelations(before, after));
    if (comparable) found.push(...compareDefaults(before, after, place));
  } else if (comparable && before.block && after.block) {
    found.push(...compareCounts("blocks", before, after));
  }
  for (const one of found) yield { path, ...one };
  if (!comparable) return;

  const flag = (name: "sensitive" | "writeOnly"): [boolean, boolean] => [
    Boolean(place[name]?.[0] || before[name]),
    Boolean(place[name]?.[1] || after[name]),
  ];
  const inside: Place = {
    ...place,
    readOnly: !configurable,
    replace: [stronger(before.replace, place.replace?.[0]), stronger(after.replace, place.replace?.[1])],
    sensitive: flag("sensitive"),
    writeOnly: flag("writeOnly"),
  };
  if (!before.element || !after.element) return yield* compareMembers(before, after, inside);
  for (const one of compareShapes(before.element, after.element, inside)) {
    // Elements share the path of their collection.
    const isOwn = one.path.length === path.length && !one.message.startsWith("In each");
    yield isOwn ? { ...one, message: `In each element: ${one.message.replace(/^./, (c) => c.toLowerCase())}` } : one;
  }
}
