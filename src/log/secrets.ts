import { spellingsOf } from "./spellings.ts";

/** What stands in for hidden text. */
export const MASK = "***";

/** Ends text that was cut before it could be masked. The start of a secret is hidden too if it comes just before. */
export const CUT = "… [cut]";

/** Shorter values occur in ordinary text too often for masking to leave it readable. */
export const MIN_SECRET_LENGTH = 4;
const MAX_REMEMBERED = 20_000;
const MAX_CHARACTERS = 128 * 1024 * 1024;

/** Least recently seen first. */
const recent = new Set<string>();
const pinned = new Set<string>();
let characters = 0;

/** Spellings by `keyAt` their start. Secrets enter it only when there is text to mask, which most runs never have. */
const index = new Map<number, Set<string>>();
let unindexed: string[] = [];

/** Hides `secret` from now on. The older half is forgotten at times, so that a long-lived process levels off. */
export function rememberSecret(secret: string): void {
  if (secret.length < MIN_SECRET_LENGTH) return;
  if (!recent.delete(secret)) {
    characters += secret.length;
    unindexed.push(secret);
  }
  recent.add(secret);
  if (recent.size <= MAX_REMEMBERED && characters <= MAX_CHARACTERS) return;
  for (const oldest of recent) {
    if (oldest === secret || (recent.size <= MAX_REMEMBERED / 2 && characters <= MAX_CHARACTERS / 2)) break;
    recent.delete(oldest);
    characters -= oldest.length;
  }
  index.clear();
  unindexed = [...pinned, ...recent];
}

/** Hides `secret` for the life of the process: a client holds its credentials without their being seen again. */
export function pinSecret(secret: string): void {
  if (secret.length < MIN_SECRET_LENGTH || pinned.has(secret)) return;
  pinned.add(secret);
  unindexed.push(secret);
}

/** Starts afresh, for a process that goes on to serve something unrelated. */
export function forgetSecrets(): void {
  for (const store of [recent, pinned, index]) store.clear();
  characters = 0;
  unindexed = [];
}

/** A small integer for the four characters at `at`, which is far cheaper to look up than a slice. */
const keyAt = (text: string, at: number): number =>
  text.charCodeAt(at) ^
  (text.charCodeAt(at + 1) << 7) ^
  (text.charCodeAt(at + 2) << 14) ^
  (text.charCodeAt(at + 3) << 21);

/** The spellings that may occur in `text`, or that may have been cut from its end. */
function candidates(text: string): Iterable<Set<string>> {
  for (const spelling of unindexed.splice(0).flatMap((secret) => [...spellingsOf(secret)])) {
    const key = keyAt(spelling, 0);
    if (spelling.length >= MIN_SECRET_LENGTH) index.set(key, (index.get(key) ?? new Set<string>()).add(spelling));
  }
  if (index.size === 0 || text.endsWith(CUT)) return index.values();
  const found = new Set<Set<string>>();
  for (let at = 0; at + MIN_SECRET_LENGTH <= text.length; at++) {
    const spellings = index.get(keyAt(text, at));
    if (spellings) found.add(spellings);
  }
  return found;
}

/** `JSON.parse` quotes the word that it stumbles on, which may be part of a secret. */
function quotedWords(text: string): string[] {
  if (!text.includes("JSON Parse error")) return [];
  const words = Array.from(text.matchAll(/(?<=Unexpected identifier \\?")[^"\\]{4,}/g), ([word]) => word);
  return words.filter((word) => [...pinned, ...recent].some((secret) => secret.includes(word)));
}

/** Where the start of `needle` runs into the end of `text`, if it does. */
function cutStart(text: string, needle: string): number | undefined {
  const first = needle.charAt(0);
  for (let at = text.indexOf(first, text.length - needle.length); at >= 0; at = text.indexOf(first, at + 1)) {
    if (needle.startsWith(text.slice(at))) return at;
  }
  return undefined;
}

/** Replaces every known secret in `text`, and every one of `extra`. */
export function maskSecrets(text: string, extra: readonly string[] = []): string {
  // Secrets may overlap, so find all of them before replacing any.
  const spans: [start: number, end: number][] = [];
  const kept = text.endsWith(CUT) ? text.slice(0, -CUT.length) : undefined;
  for (const needles of [extra.filter(Boolean), quotedWords(text), ...candidates(text)]) {
    for (const needle of needles) {
      for (let at = text.indexOf(needle); at >= 0; at = text.indexOf(needle, at + needle.length)) {
        spans.push([at, at + needle.length]);
      }
      const cut = kept === undefined ? undefined : cutStart(kept, needle);
      if (cut !== undefined) spans.push([cut, text.length - CUT.length]);
    }
  }

  let result = "";
  let shown = -1;
  for (const [start, end] of spans.sort(([a], [b]) => a - b)) {
    if (start > shown) result += text.slice(Math.max(shown, 0), start) + MASK;
    shown = Math.max(shown, end);
  }
  return result + text.slice(Math.max(shown, 0));
}
