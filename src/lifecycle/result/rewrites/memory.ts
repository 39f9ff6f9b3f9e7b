/**
 * Under `rewrites`, state keeps each value as it was configured. Private data remembers what the API made of it, for
 * each top-level attribute in which the two differ.
 */
import type { Attribute } from "../../../schema/define/attribute.ts";
import { encodeJson, fromJson, parseJson } from "../../../values/json.ts";
import { childAt, mapChildren, type Value } from "../../../values/value.ts";
import { importStage } from "../../call/import-mark.ts";
import type { PrivateStore } from "../../call/private-data.ts";
import type { ResourceRequest } from "../../call/resource-request.ts";
import { History } from "./history.ts";
import { sameMeaning } from "./meaning.ts";
import { revealed, translate, withoutChosen } from "./translate.ts";

const KEY = ".rewrites";

interface Entry {
  /** What state held after the last apply. */
  readonly configured: Value;
  /** What the API had made of that. */
  readonly kept: Value;
  /** What the API had at the last read. It is `kept` unless there has been drift. */
  readonly seen: Value;
}

/** In private data. Each value is JSON text, as in state. */
interface Stored {
  /** False after an import, and for state from before `rewrites`, until the first update. */
  readonly applied: boolean;
  readonly forms: Readonly<Record<string, readonly [configured: string, kept: string, seen?: string]>>;
  /** For an attribute with parts that were left to the API: its value without them. */
  readonly written?: Readonly<Record<string, string>>;
  /** The attributes whose API form holds a write-only value. It cannot be stored, so they are not refreshed. */
  readonly withheld?: readonly string[];
}

export class RewriteMemory {
  readonly #root: Attribute;
  readonly #store: PrivateStore;
  readonly #entries = new Map<string, Entry>();
  #written: NonNullable<Stored["written"]>;
  #applied: boolean;
  #withheld: readonly string[];

  /** Whether private data has no record: for the delete that replaces a tainted object, and in older state before a refresh. */
  readonly isMissing: boolean;

  /** `undefined` for a resource without `rewrites`. */
  static of(target: ResourceRequest): RewriteMemory | undefined {
    return target.resource.rewrites ? new RewriteMemory(target) : undefined;
  }

  private constructor({ resource, privateStore }: ResourceRequest) {
    const stored = privateStore.get(KEY) as Stored | undefined;
    this.#root = resource.block.root;
    this.#store = privateStore;
    this.isMissing = stored === undefined;
    this.#applied = stored?.applied ?? false;
    this.#withheld = stored?.withheld ?? [];
    this.#written = stored?.written ?? {};
    for (const [name, texts] of Object.entries(stored?.forms ?? {})) this.#load(name, texts);
  }

  #load(name: string, [configured, kept, seen = kept]: Stored["forms"][string]): void {
    const type = this.#root.members.get(name)?.type;
    if (!type) return;
    const read = (text: string): Value => fromJson(type, parseJson(text));
    try {
      this.#entries.set(name, { configured: read(configured), kept: read(kept), seen: read(seen) });
    } catch {
      // The attribute's type has changed since. It is then as after an import.
      this.#applied = false;
    }
  }

  #save(): void {
    const forms = Array.from(this.#entries, ([name, { configured, kept, seen }]) => {
      const values = seen === kept ? [configured, kept] : [configured, kept, seen];
      return [name, values.map((value) => encodeJson(this.#member(name).type, value))];
    });
    const withheld = this.#withheld.length > 0 ? this.#withheld : undefined;
    const written = Object.keys(this.#written).length > 0 ? this.#written : undefined;
    this.#store.set(KEY, { applied: this.#applied, forms: Object.fromEntries(forms), written, withheld });
  }

  #member(name: string | number): Attribute {
    return this.#root.members.get(String(name)) ?? this.#root;
  }

  /** Changes each attribute of `object` that has an entry. */
  #map(object: Value, change: (member: Attribute, value: Value, entry: Entry) => Value): Value {
    if (this.#entries.size === 0) return object;
    return mapChildren(object, (value, name) => {
      const entry = this.#entries.get(String(name));
      return entry ? change(this.#member(name), value, entry) : value;
    });
  }

  /** Whether it is known what was configured at the last apply. */
  get isComplete(): boolean {
    return this.#applied;
  }

  /** What was configured at the last apply, if the API's form differs or has drifted. */
  configured(name: string | number): Value | undefined {
    return this.#entries.get(String(name))?.configured;
  }

  /** The state as the API has it. */
  inApiForm(state: Value): Value {
    return this.#map(state, (member, value, entry) => translate(member, value, shown(member, entry), entry.seen));
  }

  /** The state for handlers: in the API's form, which names the object, but without masks, which must not be sent. */
  forHandlers(state: Value): Value {
    return this.#map(state, (member, value, entry) =>
      translate(member, value, shown(member, entry), plainlySeen(member, entry)),
    );
  }

  /** The plan in the words of the state, wherever the user has only written down what the API has already. */
  inStateForm(plan: Value): Value {
    return this.#map(plan, (member, value, entry) =>
      translate(member, value, plainlySeen(member, entry), shown(member, entry)),
    );
  }

  historyOf(name: string, prior: Value): History {
    const value = childAt(prior, name);
    if (value === undefined) return History.NONE;
    const { configured, kept, seen } = this.#entries.get(name) ?? { configured: value, kept: value, seen: value };
    const unremembered = importStage(this.#store) ? "imported" : "older state";
    const source = this.#applied && !this.#withheld.includes(name) ? "remembered" : unremembered;
    return new History(
      { configured: this.#asWritten(name, configured), kept },
      { configured: value, kept: seen },
      source,
    );
  }

  /** State also holds what the API chose, which must not pass for something that the user has since changed or removed. */
  #asWritten(name: string, inState: Value): Value {
    const text = this.#written[name];
    if (typeof text !== "string") return inState;
    try {
      return fromJson(this.#member(name).type, parseJson(text));
    } catch {
      // The attribute's type has changed since.
      return inState;
    }
  }

  /** Takes in the API's present form of the object, and gives the new state. Only drift shows in it. */
  observe(prior: Value, found: Value): Value {
    const state = mapChildren(found, (seen, key) => {
      const name = String(key);
      const member = this.#member(name);
      const before = childAt(prior, name) ?? null;
      if (this.#withheld.includes(name)) return before;

      const remembered = this.#entries.get(name);
      if (!remembered && (!this.#applied || sameMeaning(member, before, seen))) return seen;

      // Drift is about to take the configured value's place in state, so that is remembered from now on.
      const { configured, kept } = remembered ?? { configured: before, kept: before };
      this.#entries.set(name, { configured, kept, seen: sameMeaning(member, seen, kept) ? kept : seen });
      return translate(member, seen, kept, configured);
    });
    this.#save();
    return state;
  }

  /** Takes note of drift in one attribute, whose value in state is `before`. */
  noteSeen(name: string, before: Value, seen: Value): void {
    const { configured, kept } = this.#entries.get(name) ?? { configured: before, kept: before };
    this.#entries.set(name, { configured, kept, seen });
  }

  isWithheld(name: string): boolean {
    return this.#withheld.includes(name);
  }

  /** Starts afresh from an apply: its configuration, its new state, and what the API has made of that. */
  remember(config: Value, state: Value, found: Value, withheld: readonly string[] = this.#withheld): void {
    const written: [name: string, text: string][] = [];
    this.#entries.clear();
    this.#applied = true;
    this.#withheld = withheld;
    for (const [name, member] of this.#root.members) {
      const configured = childAt(state, name) ?? null;
      const kept = childAt(found, name) ?? null;
      if (withheld.includes(name)) continue;
      const own = withoutChosen(member, configured, childAt(config, name));
      if (!sameMeaning(member, own, configured)) written.push([name, encodeJson(member.type, own)]);
      if (!sameMeaning(member, configured, kept)) this.#entries.set(name, { configured, kept, seen: kept });
    }
    this.#written = Object.fromEntries(written);
    this.#save();
  }

  /** The plan of a replacement may carry over the private data of the object that it replaces. */
  forget(): void {
    this.#entries.clear();
    this.#applied = false;
    this.#withheld = [];
    this.#written = {};
    this.#save();
  }
}

/** What the last read put in state. */
const shown = (member: Attribute, { seen, kept, configured }: Entry): Value =>
  translate(member, seen, kept, configured);

const plainlySeen = (member: Attribute, entry: Entry): Value => revealed(member, entry.seen, shown(member, entry));
