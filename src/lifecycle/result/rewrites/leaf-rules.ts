/** Tells a rewrite from a change that the API did not take. Each rule gives `undefined` where nothing needs saying. */
import { alike } from "../../../schema/compare/compare.ts";
import { REPLY } from "../../../schema/compare/comparison.ts";
import { hidesBehindMask } from "../../../schema/compare/masks.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { isList, type Value } from "../../../values/value.ts";
import type { Finding } from "../mismatch.ts";
import { wordsOf } from "./features.ts";
import type { Forms, History } from "./history.ts";
import { matchParts } from "./match-parts.ts";
import { FREE_PART, isContainer, isOrdered, meaningOf, meansNothing, partOf, sameMeaning } from "./meaning.ts";

/** A planned value beside the one that the API has made of it. */
export interface Leaf {
  readonly attribute: Attribute;
  readonly planned: Value;
  readonly found: Value;
  readonly history: History;
  /** Whether a change to it would replace the object. */
  readonly replaces: boolean;
}

/** For a value that was sent, and has come back as something else. */
export function judgeLeaf(leaf: Leaf, secret: boolean): Finding | undefined {
  const { attribute, planned, found, history } = leaf;
  if (sameMeaning(attribute, planned, found) || hidesBehindMask(planned, found)) return undefined;

  if (meansNothing(attribute, found)) {
    // APIs withhold secrets, and many drop a false or 0 from data that they have no type for.
    const isDroppedZero = attribute === FREE_PART && (planned === false || planned === 0);
    return secret || isDroppedZero ? undefined : "dropped";
  }

  if (!mayBeRewritten(leaf)) return wasIgnored(leaf) ? "ignored" : "differs";

  if (wasIgnored(leaf)) {
    if (!isOnlyRespelled(leaf)) return completesOnlyPlanned(leaf) ? "maybe ignored" : "ignored";
    // From `web` to `Web`, an API that keeps `web` may lower every text, or may have ignored the edit.
    const isKnownToRewrite = !sameMeaning(attribute, history.applied.configured, history.applied.kept);
    return isKnownToRewrite ? undefined : "maybe ignored";
  }

  if (squeezed(attribute, planned) === squeezed(attribute, found)) return undefined;
  // The user was warned when this form first appeared.
  const isFamiliar = history.source === "remembered" && matches(leaf, history.applied);
  return isFamiliar ? undefined : "rewritten";
}

/** A bool, a number or one of an enum's values has no other form, but for its text and its case. */
function mayBeRewritten({ attribute, planned, found }: Leaf): boolean {
  if (attribute.kind === "enum") {
    const isAnotherChoice = attribute.spec.choices?.includes(String(found));
    return !isAnotherChoice && squeezed(attribute, planned) === squeezed(attribute, found);
  }
  if (typeof planned === "string" || isContainer(planned) || isContainer(found)) return true;
  return String(planned) === String(found);
}

const matches = ({ attribute, planned, found }: Leaf, forms: Forms): boolean =>
  sameMeaning(attribute, planned, forms.configured) && sameMeaning(attribute, found, forms.kept);

/**
 * Whether the API's value is the remembered one. The schema's comparison counts too, since the memory holds the user's
 * spelling of equivalent values.
 */
function stillHas({ attribute, found }: Leaf, { kept }: Forms): boolean {
  if (kept === undefined) return false;
  return sameMeaning(attribute, found, kept) || (attribute !== FREE_PART && alike(attribute, kept, found, REPLY));
}

/** Whether the update was to change this leaf, and the API has what it had before. */
function wasIgnored(leaf: Leaf): boolean {
  const { attribute, planned, history } = leaf;
  const { applied, latest } = history;
  if (history.source !== "remembered" || matches(leaf, applied)) return false;
  // State had this value already, from before it was left to the API, and the API has not moved since.
  if (sameMeaning(attribute, planned, latest.configured) && stillHas(leaf, applied)) return false;

  const isEdited = !sameMeaning(attribute, planned, applied.configured);
  if (isEdited) return stillHas(leaf, applied) || (stillHas(leaf, latest) && !mayBeThisEdit(leaf));

  const undoesDrift = !sameMeaning(attribute, planned, latest.configured);
  return undoesDrift && stillHas(leaf, latest);
}

/** A value that has drifted in since the last apply may be this very edit, from an apply that failed. */
function mayBeThisEdit({ attribute, planned, found }: Leaf): boolean {
  if (attribute.sensitive || isContainer(planned) || isContainer(found)) return true;
  return !wordsOf(String(planned)).isDisjointFrom(wordsOf(String(found)));
}

/** A text without its case and its spaces. */
function squeezed(attribute: Attribute, value: Value | undefined): string {
  const text = isContainer(value) ? meaningOf(attribute, value) : String(value);
  return text.toLowerCase().replace(/\s/g, "");
}

/**
 * Whether the API's text holds the planned one, and not what was configured before. The history of an element rests on
 * a guess at which element it was, so such a text is more likely the planned one's form than a sign of being ignored.
 */
function completesOnlyPlanned({ attribute, planned, found, history }: Leaf): boolean {
  const isInFound = (text: Value | undefined): boolean => {
    const words = wordsOf(text);
    return words.size > 0 && words.isSubsetOf(wordsOf(found));
  };
  const isEdited = !sameMeaning(attribute, planned, history.applied.configured);
  return isInFound(planned) && !isInFound((isEdited ? history.applied : history.latest).configured);
}

const tidied = (value: Value | undefined): string => String(value).trim().replace(/\s+/g, " ");

/** Whether an API that evens out case and spacing would have given this answer to this edit. */
function isOnlyRespelled({ attribute, planned, found, history }: Leaf): boolean {
  if (isContainer(planned) || isContainer(found)) return false;
  const sent = tidied(planned);
  if ([sent, sent.toLowerCase(), sent.toUpperCase()].includes(tidied(found))) return true;

  const { configured, kept } = history.applied;
  const wasRewritten = !sameMeaning(attribute, configured, kept);
  return wasRewritten && sent.toLowerCase() === tidied(configured).toLowerCase();
}

/** For a value that the API has, where none was sent. */
export function judgeAddition(leaf: Leaf): Finding | undefined {
  const { attribute, found, history } = leaf;
  const { applied, latest } = history;
  const had = (forms: Forms): boolean =>
    stillHas(leaf, forms) ||
    (forms.kept !== undefined && squeezed(attribute, found) === squeezed(attribute, forms.kept));
  if (found === null || !(had(applied) || had(latest))) return undefined;

  // What an import finds is mostly the API's own. In older state, it was probably configured.
  if (history.source === "imported") return undefined;
  if (history.source === "older state") return meansNothing(attribute, found) ? undefined : "maybe ignored";

  const wasConfigured = applied.configured !== undefined && applied.configured !== null;
  if (wasConfigured)
    return sameMeaning(attribute, leaf.planned, found) && leaf.planned !== null ? undefined : "not removed";

  const isTheApisOwn = applied.kept !== undefined && applied.kept !== null;
  if (isTheApisOwn || meansNothing(attribute, found)) return undefined;

  // It was added outside. The plan said that it would go, unless it could not without a replacement.
  return leaf.replaces ? undefined : "not removed";
}

/** For an entry with nothing in it, which has not come back. `earlier` is what the last apply configured for it. */
export function judgeMissingEntry({ attribute }: Leaf, earlier: Value | undefined): Finding | undefined {
  if (attribute.kind === "object") return "dropped";
  // Many APIs drop an entry that is empty. The user is warned the first time.
  return earlier === undefined || !meansNothing(attribute, earlier) ? "rewritten" : undefined;
}

/** For a list whose elements were only moved: whether the API has kept them where they were. */
export function judgeOrder(leaf: Leaf): Finding | undefined {
  const { attribute, planned, found, history } = leaf;
  const { applied, latest } = history;
  if (!isOrdered(attribute) || sameMeaning(attribute, planned, found) || !wasIgnored(leaf)) return undefined;

  const meanings = (list: Value | undefined): string[] =>
    isList(list) ? list.map((element) => meaningOf(partOf(attribute, 0), element)) : [];
  const sorted = (list: Value | undefined): string => String(meanings(list).sort());
  const before = sameMeaning(attribute, planned, applied.configured) ? latest.configured : applied.configured;
  if (sorted(planned) !== sorted(before)) return undefined;

  // An API that has moved these elements before has an order of its own.
  const positions = [...matchParts(attribute, applied.configured, applied.kept)];
  if (positions.some(([from, to]) => from !== to)) return undefined;
  return isAscending(found) || String(meanings(found)) === sorted(found) ? "maybe ignored" : "ignored";
}

function isAscending(list: Value): boolean {
  return isList(list) && list.every((item, index) => index === 0 || Number(list[index - 1]) <= Number(item));
}
