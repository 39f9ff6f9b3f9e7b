/** The provider block's schema, and the client that it gives. */
import { type Connection, isUrl, type OtherServer } from "../infer/connection.ts";
import { HEADER, literal, member, object, propertyName, text } from "./code.ts";

export const variableOf = (provider: string, key: string): string =>
  `${provider}_${key}`.toUpperCase().replaceAll("-", "_");

/** The attributes of each way to prove who sends a request. */
export function credentialsOf({ bearer, basic, apiKeys, oauth2 }: Connection): string[][] {
  const ways = [
    bearer && ["token"],
    ...apiKeys.map(({ key }) => [key]),
    basic && ["username", "password"],
    oauth2 && ["client_id", "client_secret"],
  ];
  return ways.filter((keys) => Array.isArray(keys));
}

const hasAttribute = ({ urls }: OtherServer): boolean => urls.some(isUrl);

function settingsOf(provider: string, connection: Connection): string[] {
  const { servers, basePath, others, apiKeys, oauth2, required } = connection;
  const setting = (key: string, modifiers: string, description: string): string =>
    `${key}: t.string()${modifiers}.env(${text(variableOf(provider, key))}).describe(${text(description)})`;
  const descriptions = new Map([
    ["token", "The bearer token."],
    ["username", "The user name, for basic authentication."],
    ["password", "The password, for basic authentication."],
    ["client_id", "The OAuth client's id."],
    ["client_secret", "The OAuth client's secret."],
    ...apiKeys.map((one): [string, string] => [
      one.key,
      `The API key, which is sent as the ${one.in === "query" ? "query parameter" : one.in} \`${one.name.replaceAll("`", "")}\`.`,
    ]),
  ]);
  const credential = (key: string): string =>
    setting(
      key,
      `${required ? "" : ".optional()"}${/^(?:username|client_id)$/.test(key) ? "" : ".sensitive()"}`,
      descriptions.get(key) ?? "",
    );
  return [
    setting(
      "endpoint",
      servers[0] ? `.default(${text(servers[0])})` : "",
      basePath ? "The API's URL. Its usual path is added if it does not end in that." : "The API's URL.",
    ),
    ...others
      .filter(hasAttribute)
      .map(({ key }) =>
        setting(`${key}_endpoint`, ".optional()", "The URL of the part of the API that has a server of its own."),
      ),
    ...credentialsOf(connection).flat().map(credential),
    ...(oauth2
      ? [
          setting("token_url", ".optional()", "Where OAuth tokens are issued."),
          `scopes: t.list(t.string()).default(${literal(oauth2.scopes)}).describe("The OAuth scopes to ask for.")`,
        ]
      : []),
  ];
}

function authOf({ bearer, basic, apiKeys, oauth2 }: Connection): string {
  const keysIn = (place: string): string[] =>
    apiKeys.filter((one) => one.in === place).map(({ name, key }) => `${propertyName(name)}: ${member("config", key)}`);
  const cookies = apiKeys
    .filter((one) => one.in === "cookie")
    .map(({ name, key }) => `${member("config", key)} && ${text(`${name}=`)} + ${member("config", key)}`);
  const headers = [
    ...keysIn("header"),
    ...(cookies.length > 0 ? [`cookie: [${cookies.join(", ")}].filter(Boolean).join("; ") || null`] : []),
  ];
  const tokenUrl =
    oauth2 &&
    (isUrl(oauth2.tokenUrl) ? text(oauth2.tokenUrl) : `URL.parse(${text(oauth2.tokenUrl)}, \`\${endpoint}/\`)?.href`);
  return object(
    bearer && "bearer: config.token",
    basic && "basic: { username: config.username, password: config.password }",
    headers.length > 0 && `header: ${object(...headers)}`,
    keysIn("query").length > 0 && `query: ${object(...keysIn("query"))}`,
    oauth2 &&
      `oauth2: { tokenUrl: config.token_url ?? ${tokenUrl}, clientId: config.client_id, clientSecret: config.client_secret, scopes: config.scopes }`,
  );
}

function otherUrl(other: OtherServer): string {
  if (!hasAttribute(other)) return `new URL(${text(other.urls[0] ?? "")}, endpoint).href`;
  return `${member("config", `${other.key}_endpoint`)} ?? among(${literal(other.urls.filter(isUrl))})`;
}

export function connectionFile(provider: string, connection: Connection): string {
  const { servers, basePath, others } = connection;
  const given = 'config.endpoint.replace(/\\/+$/, "")';
  const endpoint = basePath
    ? `const given = ${given};\nconst endpoint = given.endsWith(${text(basePath)}) ? given : given + ${text(basePath)};`
    : `const endpoint = ${given};`;
  const among = `// Credentials that are meant for a server of the user's own must not go to a public one.
const isPublic = ${servers.length > 0 ? `${literal(servers)}.includes(endpoint)` : "false"};
const among = (urls: readonly string[]): string => (isPublic && !urls.includes(endpoint) && urls[0]) || endpoint;\n`;
  const clientAt = (url: string): string => `restClient({ baseUrl: ${url}, auth, ...options })`;
  const parts = others.map((other) => `${other.key}: ${clientAt(otherUrl(other))}`);
  const types = others.map(({ key }) => `readonly ${key}: RestClient;`).join("");
  return `${HEADER}
import { type Config, t } from "terrabun";
import { type RestClient, type RestOptions, restClient } from "terrabun/rest";

export const settings = {\n${settingsOf(provider, connection).join(",\n")}};

export type Client = RestClient${types && ` & { ${types} }`};

/** \`options\` are laid over those that the document gives. */
export function connect(config: Config<typeof settings>, options: Partial<RestOptions> = {}): Client {
${endpoint}
const auth = ${authOf(connection)};
${others.some(hasAttribute) ? among : ""}return ${parts.length > 0 ? object(`...${clientAt("endpoint")}`, ...parts) : clientAt("endpoint")};
}
`;
}
