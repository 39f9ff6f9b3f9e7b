/** The file of a resource or a data source, and the list of them all. */
import type { Field } from "../attributes/field.ts";
import type { Connection } from "../infer/connection.ts";
import type { Lookup, Resource } from "../infer/model.ts";
import type { Inferred } from "../infer/provider.ts";
import {
  fileFor,
  HEADER,
  importOf,
  literal,
  object,
  propertyName,
  sourceFor,
  text,
  typeFor,
  variableFor,
} from "./code.ts";
import { createHandler } from "./create.ts";
import { deleteHandler, readAllHandler, updateHandler } from "./handlers.ts";
import { callCode, opened } from "./requests.ts";
import { deprecation, schemaCode } from "./schema.ts";
import { handler, parserFor, Steps } from "./steps.ts";

const IMPORTS: Readonly<Record<string, readonly string[]>> = {
  terrabun: ["rules", "type State", "t"],
  "../../provider.ts": ["provider"],
  "../connection.ts": ["type Client"],
  "../support/bodies.ts": [
    "anySet",
    "changed",
    "jsonPatch",
    "merging",
    "pick",
    "updated",
    "type Values",
    "type Wanted",
  ],
  "../support/objects.ts": [
    "asBigInt",
    "asNumber",
    "asText",
    "at",
    "findIn",
    "idIn",
    "lastSegment",
    "orNull",
    "partsOf",
    "refuseExisting",
  ],
  "../support/waiting.ts": ["appeared", "finished", "gone", "locationOf", "ready"],
};

function file({ name, fields }: Lookup | Resource, ...sections: readonly (string | false | undefined)[]): string {
  const code = sections.filter(Boolean).join("\n\n");
  const schema = schemaCode(fields);
  const uses = `t. ${/\.check\(rules\./.test(schema) ? "rules." : ""} = State< ${code}`;
  const imports = Object.entries(IMPORTS).map(([from, names]) => importOf(uses, from, names));
  return `${HEADER}\n${imports.join("")}\nconst schema = ${schema};\n\ntype ${typeFor(name)} = State<typeof schema>;\n\n${code}\n`;
}

const heading = ({ name, description, deprecated }: Lookup | Resource): (string | false)[] => [
  `name: ${text(name)}`,
  `description: ${text(description)}`,
  deprecated && `deprecated: ${deprecation}`,
  "schema",
  'omits: "anything"',
];

export const keyFields = ({ fields, keys }: Lookup | Resource): Field[] =>
  keys.flatMap((key) => fields.filter((field) => field.key === key));

/** Terraform shows an identity in clear. */
const hasIdentity = (keys: readonly Field[]): boolean => keys.length > 0 && !keys.some(({ sensitive }) => sensitive);

function importCode(keys: readonly Field[]): string {
  const [only] = keys;
  if (!only) return "import: () => ({})";
  if (keys.length === 1 && only.type.kind !== "bool") return `import: ${text(only.key)}`;
  const parts = keys.map((field, at) => {
    const part = `parts[${at}]`;
    return `${propertyName(field.key)}: ${field.type.kind === "bool" ? `${part} === "true"` : `${parserFor(field)}(${part})`}`;
  });
  const byIdentity = hasIdentity(keys);
  return `import({ id${byIdentity ? ", identity" : ""} }) {\n${byIdentity ? "if (identity) return identity;\n" : ""}const parts = partsOf(id, ${literal(keys.map(({ name }) => name))});\nreturn ${object(...parts)};\n}`;
}

function timeoutsOf({ create, update, delete: remove, fields }: Resource): string | false {
  const slow = Object.entries({ create, update, delete: remove }).filter(
    ([, change]) => change?.task ?? change?.delayed,
  );
  const isTaken = fields.some(({ key, name }) => key === "timeouts" || name === "timeouts");
  return slow.length > 0 && !isTaken && `timeouts: ${object(...slow.map(([operation]) => `${operation}: "30m"`))}`;
}

export function resourceFile(resource: Resource, connection: Connection): string {
  const steps = new Steps(resource, connection);
  const [create, update, remove] = [createHandler(steps), updateHandler(steps), deleteHandler(steps)];
  const keys = keyFields(resource);
  const options = [
    ...heading(resource),
    create,
    handler("read", [steps.finalRead()]),
    ...readAllHandler(steps),
    update,
    remove,
    importCode(keys),
    hasIdentity(keys) && `identity: ${literal(resource.keys)}`,
    timeoutsOf(resource),
  ];
  const variable = variableFor(resource.name);
  return file(
    resource,
    ...steps.declarations,
    `export const ${variable} = provider.resource({\n${options.filter(Boolean).join(",\n")},\n});`,
    `export const ${sourceFor(resource.name)} = provider.dataSourceOf(${variable}, { by: ${literal(resource.keys)} });`,
  );
}

export function lookupFile(lookup: Lookup, connection: Connection): string {
  const call = callCode(lookup.read, { values: "config", type: typeFor(lookup.name) }, connection);
  const options = [...heading(lookup).slice(0, -1), handler("read", [opened(call, lookup.read.envelope)])];
  return file(
    lookup,
    `export const ${variableFor(lookup.name)} = provider.dataSource({\n${options.filter(Boolean).join(",\n")},\n});`,
  );
}

export const pathOf = (thing: Lookup | Resource): string =>
  `${"create" in thing ? "resources" : "data-sources"}/${fileFor(thing.name)}.ts`;

export function indexFile({ resources, lookups }: Inferred): string {
  const things = [...lookups, ...resources];
  const exportsOf = (thing: Lookup | Resource): string =>
    "create" in thing ? `${variableFor(thing.name)}, ${sourceFor(thing.name)}` : variableFor(thing.name);
  const imports = things.map((thing) => `import { ${exportsOf(thing)} } from ${text(`./${pathOf(thing)}`)};\n`);
  const list = `export const generated: Definition[] = [${things.map(exportsOf).join(", ")}];`;
  return `${HEADER}\nimport type { Definition } from "terrabun";\n${imports.join("")}\n${list}\n`;
}
