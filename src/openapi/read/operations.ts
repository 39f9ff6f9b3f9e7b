/** One operation, reduced to what a provider needs of it. */
import { asArray, asNode, asText, type Node } from "./document.ts";
import type { Schemas } from "./schemas.ts";
import type { Shape } from "./shape.ts";

export const METHODS = ["get", "post", "put", "patch", "delete"] as const;

export type Method = (typeof METHODS)[number];

export interface Parameter {
  readonly name: string;
  readonly in: string;
  readonly required: boolean;
  readonly shape: Shape;
}

export interface Content {
  readonly type: string;
  readonly shape: Shape;
  readonly examples: readonly unknown[];
}

export interface Operation {
  readonly method: Method;
  /** As the document has it. */
  readonly path: string;
  /** `POST /servers`. */
  readonly label: string;
  readonly id: string | undefined;
  /** Its id, summary and description, as one text. */
  readonly words: string;
  readonly deprecated: boolean;
  readonly parameters: readonly Parameter[];
  /** JSON or a form. */
  readonly body: Content | undefined;
  /** The type of a body that is neither. */
  readonly foreignBody: string | undefined;
  /** The JSON of a success. */
  readonly reply: Content | undefined;
  readonly statuses: readonly string[];
  /** Those of a success, in lower case. */
  readonly replyHeaders: readonly string[];
  /** Its own, if it has any. */
  readonly servers: readonly string[];
  readonly security: readonly Node[] | undefined;
}

export const FORM = "application/x-www-form-urlencoded";
export const MERGE_PATCH = "application/merge-patch+json";

const JSON_TYPES = [
  /^application\/json\b(?!-)/i,
  /^application\/merge-patch\+json/i,
  /^(?!.*json-patch).*[/+]json\b/i,
  /^(?:\*|application)\/\*/,
  /json/i,
];

/** URLs, with each variable at its default. */
export function serversIn(servers: unknown): string[] {
  return asArray(servers).flatMap((server) => {
    const { url, variables } = asNode(server);
    const filled = asText(url)?.replace(/\{([^{}]+)\}/g, (whole, name: string) =>
      String(asNode(asNode(variables)[name]).default ?? whole),
    );
    return filled === undefined ? [] : filled.replace(/\/+$/, "");
  });
}

function contentOf(message: Node, types: readonly RegExp[], schemas: Schemas): Content | undefined {
  const content = asNode(message.content);
  const type = types.flatMap((pattern) => Object.keys(content).filter((one) => pattern.test(one)))[0];
  if (type === undefined) return undefined;
  const { schema, example, examples } = asNode(content[type]);
  const named = Object.values(asNode(examples)).flatMap((one) => {
    try {
      return [schemas.document.follow(one).value];
    } catch {
      return []; // An example is not worth a resource.
    }
  });
  schemas.check(schema);
  const shape = schemas.shapeOf(schema);
  return { type, shape, examples: [example, ...named, ...shape.examples].filter((one) => one !== undefined) };
}

function parameterOf(node: Node, schemas: Schemas): Parameter {
  const required = node.required === true || node.in === "path";
  const schema = node.schema ?? asNode(Object.values(asNode(node.content))[0]).schema;
  const shape = schemas.shapeOf(schema);
  return {
    name: String(node.name),
    in: String(node.in),
    required,
    shape: {
      ...shape,
      description: asText(node.description) ?? shape.description,
      examples: [...(node.example === undefined ? [] : [node.example]), ...shape.examples],
    },
  };
}

/** `node` is in the form of OpenAPI 3, with its parameters and responses in place. */
export function operationOf(method: Method, path: string, node: Node, schemas: Schemas): Operation {
  const request = schemas.document.follow(node.requestBody);
  const body = contentOf(request, [...JSON_TYPES, /^application\/x-www-form-urlencoded/i], schemas);
  const responses = Object.entries(asNode(node.responses));
  const declared = responses.filter(([status]) => status.startsWith("2"));
  const successes = (declared.length > 0 ? declared : responses.filter(([status]) => status === "default")).map(
    ([, response]) => asNode(response),
  );
  return {
    method,
    path,
    label: `${method.toUpperCase()} ${path}`,
    id: asText(node.operationId),
    words: [node.operationId, node.summary, node.description].flatMap((text) => asText(text) ?? []).join(" "),
    deprecated: node.deprecated === true,
    parameters: asArray(node.parameters).map((one) => parameterOf(asNode(one), schemas)),
    body,
    foreignBody: body ? undefined : Object.keys(asNode(request.content))[0],
    reply: successes.map((response) => contentOf(response, JSON_TYPES, schemas)).find(Boolean),
    statuses: responses.map(([status]) => status),
    replyHeaders: successes.flatMap(({ headers }) => Object.keys(asNode(headers)).map((name) => name.toLowerCase())),
    servers: serversIn(node.servers),
    security: Array.isArray(node.security) ? node.security.map(asNode) : undefined,
  };
}
