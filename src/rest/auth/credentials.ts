/** Turns `auth` and `headers` into what a request to the API carries, and has their secrets masked. */
import { namesCredential } from "../../log/credential-names.ts";
import { pinSecret } from "../../log/secrets.ts";
import type { Auth, Named, RestOptions } from "../options.ts";
import { checkHeaders, checkNames, invalid, present } from "../settings.ts";

export interface Credentials {
  readonly headers: Headers;
  readonly query: URLSearchParams;
}

export function basicHeader(username: string, password: string): string {
  const encoded = Buffer.from(`${username}:${password}`).toString("base64");
  // Without a password, the user name is an API key.
  for (const secret of [encoded, password || username]) pinSecret(secret);
  return `Basic ${encoded}`;
}

/** Those that functions give are asked for before each try instead. */
function fixedHeaders(header: Auth["header"]): Named {
  if (typeof header === "function") return {};
  const fixed = Object.entries(header ?? {}).filter(([, value]) => typeof value !== "function");
  return Object.fromEntries(fixed) as Named;
}

export function credentialsOf(options: RestOptions): Credentials {
  const auth = options.auth ?? {};
  checkNames("auth", auth, ["bearer", "basic", "header", "query", "oauth2"]);
  for (const kind of ["basic", "header", "query", "oauth2"] as const) {
    if (kind === "header" && typeof auth.header === "function") continue;
    if (typeof (auth[kind] ?? {}) !== "object") throw invalid(`auth.${kind}`, "Give an object of values by name.");
  }
  const { bearer, basic, oauth2 } = auth;
  const hasBasic = basic?.username || basic?.password;
  if ([bearer, hasBasic, oauth2?.clientId].filter(Boolean).length > 1) {
    throw invalid("auth", "Set only one of a bearer token, a user name and password, and an OAuth client.");
  }
  const secret = checkHeaders({
    ...fixedHeaders(auth.header),
    ...(bearer && typeof bearer !== "function" && { authorization: `Bearer ${bearer.trim()}` }),
    ...(hasBasic && { authorization: basicHeader(basic?.username ?? "", basic?.password ?? "") }),
  });
  const headers = checkHeaders(options.headers);
  for (const [name, value] of secret) headers.set(name, value);
  for (const [name, value] of headers) {
    // A server may quote it without its scheme.
    if (secret.has(name) || namesCredential(name)) pinSecret(value.replace(/^\w+ +/, ""));
  }
  const query = new URLSearchParams(present(auth.query));
  for (const value of query.values()) pinSecret(value);
  return { headers, query };
}
