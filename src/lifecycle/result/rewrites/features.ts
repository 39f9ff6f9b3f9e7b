/** Takes an element apart into the small things that another form of it is likely to share. */
import type { Attribute } from "../../../schema/define/attribute.ts";
import { childrenOf, isList, isUnknown, type Value } from "../../../values/value.ts";
import { FREE_PART, hasEntries, isContainer, meaningOf, needsOpening, opened, partOf } from "./meaning.ts";

export interface Feature {
  /** Its place and its value. */
  readonly text: string;
  readonly weight: number;
}

/** A text says more about which element this is than a number or a flag does. */
const TEXT_WEIGHT = 3;

/** A plan may have a computed value only because of the element's position, so that counts for little. */
export const TIE_BREAKER = 0.01;

export const textOf = (features: readonly Feature[]): string => JSON.stringify(features.map(({ text }) => text).sort());

export const wordsOf = (value: Value | undefined): Set<string> =>
  new Set(typeof value === "string" ? value.toLowerCase().match(/[\p{L}\p{N}]+/gu) : []);

export function* featuresOf(attribute: Attribute, value: Value, place: string): Generator<Feature> {
  if (needsOpening(attribute) && attribute.configurable)
    return yield* featuresOf(FREE_PART, opened(attribute, value), place);
  for (const [key, child] of childrenOf(value)) {
    const inner = typeof key === "string" ? `${place}.${key}` : place;
    const part = partOf(attribute, key);
    // An entry or an object says something by being there, even if it is empty.
    const isTelling = typeof key === "string" && (hasEntries(attribute) || (part.kind === "object" && child !== null));
    if (isTelling && part.configurable) yield { text: inner, weight: 1 };
    yield* featuresOf(part, child, inner);
  }
  if (isList(value) && value.length > 0 && attribute.configurable)
    yield { text: `${place}#${value.length}`, weight: 1 };
  if (isContainer(value) || value === null || isUnknown(value)) return;
  if (!attribute.configurable) return yield { text: `${place}=${String(value)}`, weight: TIE_BREAKER };

  const meaning = meaningOf(attribute, value).toLowerCase();
  if (!meaning) return;
  yield { text: `${place}=${meaning}`, weight: 1 };
  if (typeof value !== "string") return;

  // A text that the API has completed still has its words.
  const words = wordsOf(value);
  for (const word of words) yield { text: `${place}~${word}`, weight: TEXT_WEIGHT / words.size };
}
