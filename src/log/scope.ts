import { AsyncLocalStorage } from "node:async_hooks";
import type { Entry } from "./entry.ts";
import { withGuesses } from "./guess.ts";
import { RANK } from "./levels.ts";
import { output } from "./output.ts";
import { NO_KEYS, type SecretKeys } from "./secret-keys.ts";

const MAX_HELD = 10_000;
const storage = new AsyncLocalStorage<Scope>();

/** The request that log entries belong to. */
export class Scope {
  #held: Entry[] | undefined;
  #dropped = 0;

  constructor(
    readonly fields: Readonly<Record<string, string>>,
    /** The keys that the request's schema marks secret. A function, since the schema is found later. */
    readonly secretKeys: () => SecretKeys = () => NO_KEYS,
  ) {}

  /** Runs `work` so that every logger it uses, however deep, writes to this scope. */
  run<T>(work: () => T): T {
    return storage.run(this, work);
  }

  /** Keeps entries back until `release`: a secret in an API's reply is only known once the handler returns it. */
  hold(): void {
    this.#held ??= [];
  }

  /** With `unsure`, some secrets may never have become known, so whatever looks like one is masked as well. */
  release(unsure: boolean): void {
    const held = this.#held ?? [];
    this.#held = undefined;
    for (const entry of held) output().emit(unsure ? withGuesses(entry) : entry);
    const last = held.at(-1);
    if (last && this.#dropped > 0) {
      const message = `${this.#dropped} later entries of this call were dropped while its secrets were not yet known`;
      output().emit({ ...last, level: "warn", message, fields: this.fields });
    }
    this.#dropped = 0;
  }

  emit(entry: Entry): void {
    if (!this.#held) output().emit(entry);
    else if (this.#held.length < MAX_HELD) this.#held.push(entry);
    else this.#dropped++;
  }
}

/** A scope for one request, or none when nothing could be logged anyway. */
export function openScope(fields: () => Record<string, string>, secretKeys?: () => SecretKeys): Scope | undefined {
  return output().floor < RANK.off ? new Scope(fields(), secretKeys) : undefined;
}

let outside: Scope | undefined;

export const currentScope = (): Scope | undefined => storage.getStore() ?? outside;

/** Keeps back every entry that belongs to no request. `Scope.run` would not do: it does not reach into `import()`. */
export function holdOutsideRequests(): (unsure: boolean) => void {
  const scope = openScope(() => ({}));
  scope?.hold();
  outside = scope;
  return (unsure) => scope?.release(unsure);
}
