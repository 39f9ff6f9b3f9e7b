/** Calls of the REST client. */
import type { Connection } from "../infer/connection.ts";
import type { Argument, List, Request } from "../infer/model.ts";
import { parametersIn } from "../infer/routes.ts";
import type { Operation } from "../read/operations.ts";
import { literal, member, object, propertyName, text } from "./code.ts";

export const clientFor = (operation: Operation, { others }: Connection): string =>
  member("client", ...others.filter(({ operations }) => operations.has(operation)).map(({ key }) => key));

export const spread = (...parts: readonly (string | false | undefined)[]): string => {
  const given = parts.filter((part) => typeof part === "string");
  return given.length === 1 ? given.join("") : object(...given.map((part) => `...${part}`));
};

/** The type of a reply that has `type` under these keys. */
export const wrapped = (type: string, envelope: readonly string[]): string =>
  envelope.reduceRight((inner, key) => `{ ${propertyName(key)}: ${inner} }`, type);

export interface Call {
  /** An expression with the attributes for its path and parameters. */
  readonly values: string;
  /** An expression with the members of its body. */
  readonly members?: string | undefined;
  /** Of the object in the reply. */
  readonly type?: string | undefined;
  /** Whether the reply's headers are needed too. */
  readonly whole?: boolean;
}

function optionsOf({ path, query, headers, body }: Request, { values, members }: Call): (string | false)[] {
  const named = (option: string, all: readonly Argument[], wrap: (code: string) => string): string | false =>
    all.length > 0 &&
    `${option}: ${object(...all.map((one) => `${propertyName(one.name)}: ${"key" in one ? wrap(member(values, one.key)) : text(one.value)}`))}`;
  const content =
    body && members && (body.encoding === "steps" ? `jsonPatch(${members})` : wrapped(members, body.envelope));
  return [
    parametersIn(path).length > 0 && `path: ${values}`,
    named("query", query, (code) => code),
    named("headers", headers, (code) => `String(${code})`),
    Boolean(content) && `${body?.encoding === "form" ? "form" : "body"}: ${content}`,
  ];
}

const withOptions = (path: string, options: readonly (string | false)[]): string =>
  options.some(Boolean) ? `${text(path)}, ${object(...options)}` : text(path);

export function callCode(request: Request, call: Call, connection: Connection): string {
  const { operation, path, envelope } = request;
  const type = call.type === undefined ? "" : `<${wrapped(call.type, envelope)}>`;
  const method = call.whole
    ? `request${type}(${text(operation.method.toUpperCase())}, `
    : `${operation.method}${type}(`;
  return `${clientFor(operation, connection)}.${method}${withOptions(path, optionsOf(request, call))})`;
}

export function listCode(list: List, call: Call, connection: Connection): string {
  const { operation, path, envelope, paging } = list;
  const options = Object.entries({ items: envelope.join(".") || undefined, ...paging }).map(
    ([option, value]) => value !== undefined && `${option}: ${literal(value)}`,
  );
  return `${clientFor(operation, connection)}.paginate<${call.type}>(${withOptions(path, [...optionsOf(list, call), ...options])})`;
}

/** An expression for the object in a reply, which is a promise if it has no envelope to open. */
export const opened = (call: string, envelope: readonly string[]): string =>
  envelope.length > 0 ? member(`(await ${call})`, ...envelope) : call;
