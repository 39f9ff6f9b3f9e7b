import { namesCredential } from "./credential-names.ts";
import type { Entry } from "./entry.ts";
import { MIN_SECRET_LENGTH } from "./secrets.ts";
import type { Loggable } from "./snapshot.ts";

/** A name and its value, as JSON, `console.log` and plain messages write them. */
const PAIR = /(?<![\w-])([\w-]+)["']?(?:: ?|=)(?=(["'`])((?:\\.|(?!\2)[^\\])*)|([^\s,&{["]+))/g;

function* guesses(value: Loggable, suspect: boolean): Generator<string> {
  if (value === null || typeof value === "boolean") return;
  if (typeof value === "object") {
    for (const [key, item] of Object.entries(value)) yield* guesses(item, suspect || namesCredential(key));
  } else if (suspect) {
    yield String(value);
  } else {
    for (const [, name = "", , quoted, bare = ""] of String(value).matchAll(PAIR)) {
      if (namesCredential(name)) yield quoted ?? bare;
    }
  }
}

/** The entry, with a mask for each value in it whose name suggests a credential. */
export function withGuesses(entry: Entry): Entry {
  const strings = [...guesses([entry.message, entry.fields], false)].filter((text) => text.length >= MIN_SECRET_LENGTH);
  return { ...entry, masks: [...entry.masks, { strings }] };
}
