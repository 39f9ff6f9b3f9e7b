/** The `terrabun.openapi` block of package.json. */
import { isPlainObject } from "../values/describe.ts";

export const ROLES = ["create", "read", "update", "delete", "list"] as const;

/** Operations by `operationId`, or as `POST /servers`. `id` is the member that fills in the read's last parameter. */
export type Spelled = Readonly<Partial<Record<(typeof ROLES)[number] | "id", string>>>;

export interface Settings {
  readonly document: string;
  /** The provider's, with which the names of types and variables start. */
  readonly name: string;
  /** Names, or paths if they start with a slash. A `*` stands for any text. */
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  readonly rename?: Readonly<Record<string, string>>;
  readonly resources?: Readonly<Record<string, Spelled>>;
}

export const mistake = (key: string, problem: string): Error =>
  new Error(`"terrabun.openapi${key && `.${key}`}" in package.json ${problem}`);

const isText = (value: unknown): value is string => typeof value === "string" && value.trim() !== "";

function checkName(key: string, name: unknown): void {
  if (!isText(name) || !/^[a-z\d][a-z\d_]*$/.test(name)) {
    throw mistake(key, `gives the name ${JSON.stringify(name)}. Use lower-case letters, digits and underscores.`);
  }
}

function entriesOf(key: string, value: unknown, example: string): [string, unknown][] {
  if (value !== undefined && !isPlainObject(value)) throw mistake(key, `must be an object, such as ${example}.`);
  return Object.entries(value ?? {});
}

export function checkSettings(given: unknown): Settings {
  const whole = '{ "document": "openapi.yaml", "name": "acme" }';
  if (!isPlainObject(given)) throw mistake("", `must name the document and the provider, as in ${whole}.`);
  const { document, name, include, exclude, rename, resources, ...others } = given;
  for (const key of Object.keys(others)) {
    throw mistake(key, "is not a setting. Use document, name, include, exclude, rename or resources.");
  }
  if (!isText(document)) throw mistake("document", "must be the path of the OpenAPI document.");
  if (!isText(name) || !/^[a-z][a-z\d-]*$/.test(name))
    throw mistake("name", 'must be the provider\'s name, such as "acme".');
  for (const [key, patterns] of Object.entries({ include, exclude })) {
    if (patterns === undefined || (Array.isArray(patterns) && patterns.every(isText))) continue;
    throw mistake(key, 'must be a list of names or paths, such as ["server", "/admin/*"].');
  }
  for (const [from, to] of entriesOf("rename", rename, '{ "tsigkey": "tsig_key" }')) checkName(`rename.${from}`, to);
  const example = '{ "create": "POST /servers/new", "read": "getServer" }';
  for (const [resource, spelled] of entriesOf("resources", resources, `{ "server": ${example} }`)) {
    checkName("resources", resource);
    for (const [role, value] of entriesOf(`resources.${resource}`, spelled, example)) {
      const key = `resources.${resource}.${role}`;
      if (role !== "id" && !ROLES.some((known) => known === role))
        throw mistake(key, `is not a setting. Use ${ROLES.join(", ")} or id.`);
      if (!isText(value)) throw mistake(key, "must be text.");
    }
  }
  return given as unknown as Settings;
}
