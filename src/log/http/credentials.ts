import { namesCredential } from "../credential-names.ts";
import { currentScope } from "../scope.ts";
import { isSecretKey, NO_KEYS, type SecretKeys } from "../secret-keys.ts";
import { MASK, maskSecrets } from "../secrets.ts";

const decode = (text: string): string => new URLSearchParams(`s=${text}`).get("s") ?? text;

const keysOfRequest = (): SecretKeys => currentScope()?.secretKeys() ?? NO_KEYS;

export const namesSecret = (name: string, keys: SecretKeys): boolean =>
  namesCredential(name) || isSecretKey(name, keys);

/** Masks the credentials of a form, or of any URL in `text`. The value of another parameter may be a URL itself. */
export function maskParameters(text: string, keys: SecretKeys = keysOfRequest()): string {
  const safe = text.replace(/(?<=:\/\/)[^\s/?#"]*@/g, `${MASK}@`);
  let result = "";
  let shown = 0;
  for (const { 0: head, 1: name = "", index } of safe.matchAll(/(?<=^|[?&#;])([\w.%*[\]-]+)=/g)) {
    if (index < shown || !namesSecret(decode(name), keys)) continue;
    const start = index + head.length;
    result += safe.slice(shown, start) + MASK;
    shown = start + safe.slice(start).search(/[&#"\s\\]|$/);
  }
  return result + safe.slice(shown);
}

/** Servers escape JSON strings in many ways, and masking knows one. The string may lack its end. */
function respell(token: string): string {
  return token.replace(/(?:\\u[\da-fA-F]{4})+|\\./g, (text) =>
    text === "\\/" ? "/" : text.length > 2 ? JSON.stringify(JSON.parse(`"${text}"`)).slice(1, -1) : text,
  );
}

const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|[{}[\],:]|[^\s"{}[\],:]+/g;

/** Works on tokens, since parsing would round large numbers and fail on a body that was cut. */
function maskJson(text: string, isSecret: (name: string) => boolean): string {
  let previous = "";
  /** While inside a credential's value, how many brackets deep. */
  let depth: number | undefined;
  return text.replace(JSON_TOKEN, (token) => {
    if (depth === undefined) {
      if (token === ":" && previous.startsWith('"') && isSecret(previous.slice(1, -1))) depth = 0;
      previous = token;
      return token;
    }
    const first = depth === 0;
    if (token === "{" || token === "[") depth++;
    if (token === "}" || token === "]") depth--;
    if (depth <= 0) depth = undefined;
    return !first ? "" : /^(?:null|true|false)$/.test(token) ? token : `"${MASK}"`;
  });
}

const maskXml = (text: string, keys: SecretKeys): string =>
  text.replace(/<([\w:.-]+)(?:\s[^<>]*)?>(?:<!\[CDATA\[.*?(?:\]\]>|$)|[^<]+)/gs, (element, name: string) =>
    namesSecret(name, keys) ? `<${name}>${MASK}` : element,
  );

/** Masks the members with these keys in any JSON that a message quotes. */
export function maskQuotedJson(message: string, keys: SecretKeys): string {
  // Starting at the JSON keeps a stray quote in the prose before it from shifting the tokens.
  const start = keys.size === 0 ? -1 : message.search(/\{\s*"/);
  if (start < 0) return message;
  return message.slice(0, start) + maskJson(message.slice(start), (name) => isSecretKey(name, keys));
}

/** Masks what looks like a credential in a JSON, XML or form body. Known secrets go first, while they are whole. */
export function maskBody(text: string, keys: SecretKeys = keysOfRequest()): string {
  if (!/^\s*[[{]/.test(text)) return maskParameters(maskXml(maskQuotedJson(maskSecrets(text), keys), keys), keys);
  const masked = maskJson(maskSecrets(respell(text)), (name) => namesSecret(name, keys));
  return maskParameters(masked, keys);
}
