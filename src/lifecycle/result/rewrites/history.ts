/** What is known of one place in an object from before an update. */
import type { Attribute } from "../../../schema/define/attribute.ts";
import { childrenOf, isList, type Value } from "../../../values/value.ts";
import { counterpart, type Key, type KnownRewrites, matchParts } from "./match-parts.ts";
import { meaningOf, opened, orImpliedDefault, partOf } from "./meaning.ts";

/** The two forms of a value at one time. Each is `undefined` if there was no such place. */
export interface Forms {
  /** As state had it. */
  readonly configured: Value | undefined;
  /** As the API had it. */
  readonly kept: Value | undefined;
}

const NO_FORMS: Forms = { configured: undefined, kept: undefined };

export class History {
  /** Of an object that is being created. */
  static readonly NONE = new History(NO_FORMS, NO_FORMS, "remembered");

  constructor(
    /** After the last apply. */
    readonly applied: Forms,
    /** After the last read. They differ from `applied` by the drift since. */
    readonly latest: Forms,
    /** Unless `applied` is remembered, nobody knows what was configured, and both are only what state holds. */
    readonly source: "remembered" | "imported" | "older state",
  ) {}

  opened(attribute: Attribute): History {
    const open = (value: Value | undefined): Value | undefined =>
      value === undefined ? value : opened(attribute, value);
    const both = ({ configured, kept }: Forms): Forms => ({ configured: open(configured), kept: open(kept) });
    return new History(both(this.applied), both(this.latest), this.source);
  }

  /** Gives the history of each part of `found`, the API's present form, by its key. */
  ofParts(attribute: Attribute, found: Value): (key: Key) => History {
    const applied = formsOfParts(attribute, found, this.applied);
    const latest = formsOfParts(attribute, found, this.latest);
    return (key) => new History(applied(key), latest(key), this.source);
  }

  /** What the API made of each element of a list at the last apply. */
  knownRewrites(collection: Attribute): KnownRewrites | undefined {
    const { configured, kept } = this.applied;
    if (!isList(configured)) return undefined;
    const element = partOf(collection, 0);
    const matches = matchParts(collection, configured, kept);
    const rewrites = new Map<string, string>();
    for (const [key, child] of childrenOf(configured)) {
      rewrites.set(meaningOf(element, child), meaningOf(element, counterpart(matches, key, kept)));
    }
    return rewrites;
  }
}

/** The API's present form is most like its earlier one, so the way to what was configured leads through that. */
function formsOfParts(attribute: Attribute, found: Value, forms: Forms): (key: Key) => Forms {
  const [configured, kept] = [forms.configured, forms.kept].map((form) =>
    form === undefined ? form : orImpliedDefault(attribute, form),
  );
  const inKept = matchParts(attribute, found, kept);
  const inConfigured = matchParts(attribute, kept, configured);
  return (key) => ({
    kept: counterpart(inKept, key, kept),
    configured: counterpart(inConfigured, inKept.get(key), configured),
  });
}
