/** The provider block: where the API is, and how requests prove who sends them. */
import { claim, snake } from "../attributes/words.ts";
import type { Api } from "../read/api.ts";
import { asArray, asNode, asText, type Node } from "../read/document.ts";
import type { Operation } from "../read/operations.ts";

export interface ApiKey {
  /** The provider's attribute. */
  readonly key: string;
  readonly in: string;
  readonly name: string;
}

/** A server that only some operations go to. */
export interface OtherServer {
  /** The client's member for it. */
  readonly key: string;
  readonly urls: readonly string[];
  readonly operations: ReadonlySet<Operation>;
}

export interface Connection {
  /** Those of the whole document that are URLs. The first is the default. */
  readonly servers: readonly string[];
  /** Where the API lies under its host, if the document names no host. */
  readonly basePath: string | undefined;
  readonly others: readonly OtherServer[];
  readonly bearer: boolean;
  readonly basic: boolean;
  readonly apiKeys: readonly ApiKey[];
  readonly oauth2: { readonly tokenUrl: string; readonly scopes: readonly string[] } | undefined;
  /** Whether there is one way only, and no request goes without it. */
  readonly required: boolean;
  readonly notes: readonly string[];
}

export function isUrl(text: string): boolean {
  const url = URL.parse(text);
  return url !== null && /^https?:$/.test(url.protocol) && !/[{}?#@\s]/.test(text);
}

const isPath = (text: string | undefined): text is string => /^\/(?!\/)[^{}?#\s\\]*$/.test(text ?? "");

const kindOf = (scheme: Node): string =>
  scheme.type === "http" ? String(scheme.scheme).toLowerCase() : String(scheme.type);

export const credentialNames = ({ securitySchemes }: Api): Set<string> =>
  new Set([...securitySchemes.values()].flatMap(({ name }) => asText(name)?.toLowerCase() ?? []));

const usableServers = ({ servers }: Pick<Operation, "servers">): string[] =>
  servers.filter((url) => isUrl(url) || isPath(url));

/** The servers that most operations have. */
function usualServers(api: Api, used: readonly Operation[]): readonly string[] {
  const lists = used.map(({ servers }) => (servers.length > 0 ? servers : api.servers));
  return [...Map.groupBy(lists, String).values()].toSorted((a, b) => b.length - a.length)[0]?.[0] ?? api.servers;
}

function otherServers(api: Api, used: readonly Operation[], usual: readonly string[]): OtherServer[] {
  const urlsOf = (operation: Operation): string[] => usableServers(operation.servers.length > 0 ? operation : api);
  const apart = used.filter((one) => urlsOf(one).length > 0 && !usual.every((url) => urlsOf(one).includes(url)));
  const wordsIn = (text: string): string[] =>
    text
      .split(/[./:]+/)
      .map(snake)
      .filter((word) => /^(?!https?$|v\d|com$|net$|io$)[a-z]/.test(word));
  const taken = new Set(["get", "post", "put", "patch", "delete", "request", "paginate", "fetch"]);
  return Array.from(Map.groupBy(apart, (one) => String(urlsOf(one))).values(), (operations) => {
    const urls = operations.slice(0, 1).flatMap(urlsOf);
    const [word] = [
      ...wordsIn(urls[0] ?? "").filter((one) => !wordsIn(usual.slice(1).join("/") || (usual[0] ?? "")).includes(one)),
      ...wordsIn(operations[0]?.path ?? ""),
    ];
    return { key: claim(word ?? "other", taken), urls, operations: new Set(operations) };
  });
}

export function connectionOf(api: Api, used: readonly Operation[]): Connection {
  const listed = usualServers(api, used);
  const [main] = listed;
  const demands = (used.length > 0 ? used : [{ security: undefined }]).map(({ security }) => security ?? api.security);
  const named = new Set(demands.flat().flatMap(Object.keys));
  const schemes = [...api.securitySchemes].filter(([name]) => named.size === 0 || named.has(name));
  const has = (...kinds: readonly string[]): boolean => schemes.some(([, scheme]) => kinds.includes(kindOf(scheme)));

  const taken = new Set([
    "endpoint",
    "token",
    "token_url",
    "scopes",
    "username",
    "password",
    "client_id",
    "client_secret",
  ]);
  const keyed = schemes.filter(
    ([, scheme]) => kindOf(scheme) === "apiKey" && /^[\w!#$%&'*+.^`|~-]+$/.test(asText(scheme.name) ?? ""),
  );
  const apiKeys = [...new Map(keyed.map((one) => [`${one[1].in} ${one[1].name}`, one])).values()].map(
    ([name, scheme], at) => ({
      key: claim(
        at === 0 || !/^[a-z]/.test(snake(name))
          ? "api_key"
          : `${snake(name).replace(/_?(?:auth|key)$/, "") || "api"}_key`,
        taken,
      ),
      in: String(scheme.in),
      name: String(scheme.name),
    }),
  );

  const grants = schemes.flatMap(([name, { flows }]) => {
    const tokenUrl = asText(asNode(asNode(flows).clientCredentials).tokenUrl);
    const scopes = demands.flat().flatMap((demand) => asArray(demand[name]).map(String));
    return tokenUrl ? [{ tokenUrl, scopes: [...new Set(scopes)].sort() }] : [];
  });
  const userFlows = schemes.some(([, { flows }]) =>
    Object.keys(asNode(flows)).some((flow) => flow !== "clientCredentials"),
  );
  const [bearer, basic, oauth2] = [has("bearer", "openIdConnect") || userFlows, has("basic"), grants[0]];
  const ways = [bearer, basic, oauth2, ...apiKeys].filter(Boolean).length;
  const unknown = schemes.filter(
    ([, scheme]) => !/^(?:bearer|basic|apiKey|oauth2|openIdConnect)$/.test(kindOf(scheme)),
  );
  const [, basePath] =
    /^(?:[^/]*\/\/[^/]*)?(.*)$/s.exec(
      main === undefined || isUrl(main) ? "" : main.replace(/^(?![^/]*\/\/)\.?\/?/, "/"),
    ) ?? [];
  return {
    servers: main !== undefined && isUrl(main) ? listed.filter(isUrl) : [],
    basePath: isPath(basePath) && basePath !== "/" ? basePath : undefined,
    others: otherServers(api, used, listed),
    bearer,
    basic,
    apiKeys,
    oauth2,
    required:
      ways === 1 &&
      demands.every((options) => options.length > 0 && options.every((one) => Object.keys(one).length > 0)),
    notes: [
      ...(ways === 0
        ? ["The document names no credentials that can be sent. Add them in src/provider.ts if the API needs any."]
        : []),
      ...unknown.map(([name]) => `The security scheme ${name} is not supported. Add it in src/provider.ts.`),
    ],
  };
}
