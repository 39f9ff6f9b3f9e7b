import { namesCredential } from "../credential-names.ts";
import { MASK, maskSecrets } from "../secrets.ts";

const decode = (text: string): string => new URLSearchParams(`s=${text}`).get("s") ?? text;

/** Masks the credentials of a form, or of any URL in `text`. The value of another parameter may be a URL itself. */
export function maskParameters(text: string): string {
  const safe = text.replace(/(?<=:\/\/)[^\s/?#"]*@/g, `${MASK}@`);
  let result = "";
  let shown = 0;
  for (const { 0: head, 1: name = "", index } of safe.matchAll(/(?<=^|[?&#;])([\w.%*[\]-]+)=/g)) {
    if (index < shown || !namesCredential(decode(name))) continue;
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

/** Works on tokens, since parsing would round large numbers and fail on a body that was cut. */
function maskJson(text: string): string {
  let previous = "";
  /** While inside a credential's value, how many brackets deep. */
  let depth: number | undefined;
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|[{}[\],:]|[^\s"{}[\],:]+/g, (token) => {
    if (depth === undefined) {
      if (token === ":" && previous.startsWith('"') && namesCredential(previous.slice(1, -1))) depth = 0;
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

const maskXml = (text: string): string =>
  text.replace(/<([\w:.-]+)(?:\s[^<>]*)?>(?:<!\[CDATA\[.*?(?:\]\]>|$)|[^<]+)/gs, (element, name: string) =>
    namesCredential(name) ? `<${name}>${MASK}` : element,
  );

/** Masks what looks like a credential in a JSON, XML or form body. Known secrets go first, while they are whole. */
export function maskBody(text: string): string {
  if (/^\s*[[{]/.test(text)) return maskParameters(maskJson(maskSecrets(respell(text))));
  return maskParameters(maskXml(maskSecrets(text)));
}
