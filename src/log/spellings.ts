/** The pieces of a secret hold more ordinary words than whole secrets do, so they must be longer to count. */
const MIN_PIECE_LENGTH = 8;

/** What code may take out of a secret and show alone: its lines, the strings of a JSON document, a URL's password. */
function piecesOf(secret: string): string[] {
  const pieces = secret.split(/[\r\n]+/).map((line) => line.trim());
  pieces.push(/^[\w+.-]+:\/\/[^:/\s]*:([^/\s]+)@/.exec(secret)?.[1] ?? "");
  if (/^\s*[[{]/.test(secret)) {
    try {
      JSON.parse(secret, (_key, value) => (typeof value === "string" && pieces.push(value)) || value);
    } catch {
      // It only starts like JSON.
    }
  }
  return pieces.filter((piece) => piece.length >= MIN_PIECE_LENGTH);
}

function encodings(secret: string): string[] {
  if (/^[\w.-]*$/.test(secret)) return [secret];
  const text = secret.toWellFormed();
  const json = JSON.stringify(text).slice(1, -1);
  // `console.log` picks its quotes to suit the string.
  const inspected = json.replaceAll('\\"', '"');
  return [
    secret,
    text.trim(),
    json,
    JSON.stringify(json).slice(1, -1),
    inspected,
    inspected.replaceAll("'", "\\'"),
    encodeURI(text),
    encodeURIComponent(text),
    new URLSearchParams({ s: text }).toString().slice(2),
  ];
}

/** The forms in which a secret is likely to turn up in text. */
export const spellingsOf = (secret: string): Set<string> =>
  new Set([...new Set([secret, ...piecesOf(secret)])].flatMap(encodings));
