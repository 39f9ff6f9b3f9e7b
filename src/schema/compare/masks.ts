/** What APIs give in place of a secret: stars, dots or a word, alone or inside the rest of the text. */

const MASK =
  /[*•●]{3,}|[<[(](?:redacted|hidden|masked|filtered|sensitive)[>\])]|^\W*_*(?:redacted|hidden|masked)_*\W*$/i;

export const isMask = (value: unknown): value is string => typeof value === "string" && MASK.test(value);

/** Whether `shown` may be `value` with parts of it masked, as `sk_****f00d` is of `sk_1234f00d`. */
export function hidesBehindMask(value: unknown, shown: unknown): boolean {
  if (!isMask(shown)) return false;
  const text = String(value);
  let position = 0;
  for (const visible of shown.split(MASK)) {
    const start = text.indexOf(visible, position);
    if (start < 0) return false;
    position = start + visible.length;
  }
  return true;
}
