/** What stands in for hidden text. */
export const MASK = "***";

/** Ends text that was cut before it could be masked. The start of a secret is hidden too if it comes just before. */
export const CUT = "… [cut]";

/** Shorter values occur in ordinary text too often for masking to leave it readable. */
export const MIN_SECRET_LENGTH = 4;
const MAX_REMEMBERED = 10_000;
const MAX_CHARACTERS = 64 * 1024 * 1024;

/** Each secret with its other spellings, least recently seen first. Spellings are worked out on first use. */
const recent = new Map<string, string[] | undefined>();
const pinned = new Map<string, string[] | undefined>();
let characters = 0;

/** Hides `secret` from now on. The oldest are forgotten in time, so that a long-lived process levels off. */
export function rememberSecret(secret: string): void {
  if (secret.length < MIN_SECRET_LENGTH) return;
  const known = recent.get(secret);
  if (!recent.delete(secret)) characters += secret.length;
  recent.set(secret, known);
  for (const oldest of recent.keys()) {
    if (oldest === secret || (recent.size <= MAX_REMEMBERED && characters <= MAX_CHARACTERS)) break;
    recent.delete(oldest);
    characters -= oldest.length;
  }
}

/** Hides `secret` for the life of the process: a client holds its credentials without their being seen again. */
export function pinSecret(secret: string): void {
  if (secret.length >= MIN_SECRET_LENGTH && !pinned.has(secret)) pinned.set(secret, undefined);
}

function spellingsOf(secret: string): string[] {
  const text = secret.toWellFormed();
  const json = JSON.stringify(text).slice(1, -1);
  const form = new URLSearchParams({ s: text }).toString().slice(2);
  const all = [secret, text.trim(), json, JSON.stringify(json).slice(1, -1), encodeURIComponent(text), form];
  return [...new Set(all)].filter((spelling) => spelling.length >= MIN_SECRET_LENGTH);
}

/** Replaces every known secret in `text`, and every one of `extra`. */
export function maskSecrets(text: string, extra: readonly string[] = []): string {
  // Secrets may overlap, so find all of them before replacing any.
  let hidden: Uint8Array | undefined;
  const cutAt = text.endsWith(CUT) ? text.length - CUT.length : 0;
  const hide = (needle: string): void => {
    for (let at = Math.max(0, cutAt - needle.length); at < cutAt; at++) {
      if (text[at] !== needle[0] || !needle.startsWith(text.slice(at, cutAt))) continue;
      hidden ??= new Uint8Array(text.length);
      hidden.fill(1, at, cutAt);
      break;
    }
    for (let at = text.indexOf(needle); at >= 0; at = text.indexOf(needle, at + needle.length)) {
      hidden ??= new Uint8Array(text.length);
      hidden.fill(1, at, at + needle.length);
    }
  };
  for (const needle of extra) if (needle) hide(needle);
  for (const secrets of [pinned, recent]) {
    for (let [secret, spellings] of secrets) {
      if (!spellings) {
        spellings = spellingsOf(secret);
        secrets.set(secret, spellings);
      }
      spellings.forEach(hide);
    }
  }
  if (!hidden) return text;

  let result = "";
  let end = 0;
  for (let start = hidden.indexOf(1); start >= 0; start = hidden.indexOf(1, end)) {
    result += text.slice(end, start) + MASK;
    end = hidden.indexOf(0, start);
    if (end < 0) return result;
  }
  return result + text.slice(end);
}
