/** Reads the `Link` header of RFC 8288. */

/** A target and its parameters, up to a comma that is not in quotes. */
const LINK = /<([^>]*)>((?:"(?:[^"\\]|\\.)*"|[^,"<])*)/g;
const PARAMETER = /;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s;]*))/g;

/** Only a link's first `rel` counts. */
function relationsIn(parameters: string): string[] {
  for (const [, name = "", quoted, bare = ""] of parameters.matchAll(PARAMETER)) {
    if (name.toLowerCase() !== "rel") continue;
    const value = quoted?.replace(/\\(.)/g, "$1") ?? bare;
    return value.toLowerCase().split(/\s+/);
  }
  return [];
}

/** The address of the next page as it was written, which may be relative. */
export function nextLink(headers: Headers): string | undefined {
  const header = headers.get("link") ?? "";
  for (const [, target, parameters = ""] of header.matchAll(LINK)) {
    if (relationsIn(parameters).includes("next")) return target;
  }
  return undefined;
}
