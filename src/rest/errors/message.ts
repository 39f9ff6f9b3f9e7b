/** The API's own words about a failure, and the attribute that they are about. */
import { secretKeysOf } from "../../http/secret-keys.ts";
import { maskBody, namesSecret } from "../../log/http/credentials.ts";
import type { SecretKeys } from "../../log/secret-keys.ts";
import { MASK, maskSecrets } from "../../log/secrets.ts";
import { formatPath, type Path } from "../../values/path.ts";
import { bodyOf, isHtml } from "../reply.ts";
import type { Reply } from "../transport/exchange.ts";
import { attributePath, withoutEnvelopes } from "./attribute-path.ts";
import { type Complaint, complaintsIn } from "./complaints.ts";

const MAX_MESSAGE = 2000;

/** Under a secret's name, a text that is no sentence may be the secret itself. */
function mayBeSecret({ place, text }: Complaint, keys: SecretKeys): boolean {
  return !text.includes(" ") && place.some((step) => namesSecret(String(step), keys));
}

function linesOf(body: unknown, keys: SecretKeys): string[] {
  const { all, guessed } = complaintsIn(body);
  return all.map((complaint) => {
    const text = guessed && mayBeSecret(complaint, keys) ? MASK : maskBody(complaint.text, keys);
    if (complaint.place.length === 0) return text;
    return `${maskSecrets(formatPath(withoutEnvelopes(complaint.place)))}: ${text}`;
  });
}

/** The API's own words, or its whole reply if that has no usual shape. Masking comes first, while secrets are whole. */
export function messageOf(reply: Reply): string {
  if (isHtml(reply)) return "The reply is an HTML page, and likely not the API's. Check the endpoint and any proxy.";
  const keys = secretKeysOf(reply.request.handler?.root);
  const lines = new Set(linesOf(bodyOf(reply).body, keys));
  const message = [...lines].join("\n") || maskBody(reply.text.trim(), keys);
  return message.length > MAX_MESSAGE ? `${message.slice(0, MAX_MESSAGE)}…` : message;
}

/** The first attribute that the reply complains of, in the schema's keys. */
export function pathOf(reply: Reply): Path | undefined {
  const { handler, body } = reply.request;
  for (const { place } of complaintsIn(bodyOf(reply).body).all) {
    const path = attributePath(place, handler?.root, body);
    if (path) return path;
  }
  return undefined;
}
