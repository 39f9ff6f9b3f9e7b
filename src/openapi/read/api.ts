/** A whole document, of any version, as a list of operations and the way to reach them. */
import { isPlainObject } from "../../values/describe.ts";
import { asArray, asNode, asText, type Document, type Node, Unusable } from "./document.ts";
import { METHODS, type Method, type Operation, operationOf, serversIn } from "./operations.ts";
import { Schemas } from "./schemas.ts";
import { upgradeOperation, upgradeRoot } from "./swagger.ts";

/** An operation that cannot be read. It keeps its place, so that no resource is made as if it were not there. */
export interface Broken extends Pick<Operation, "method" | "path" | "label" | "id"> {
  readonly problem: string;
}

export interface Api {
  readonly title: string | undefined;
  readonly servers: readonly string[];
  readonly securitySchemes: ReadonlyMap<string, Node>;
  readonly security: readonly Node[];
  readonly operations: readonly (Operation | Broken)[];
  /** Paths that cannot be read at all, each with its problem. */
  readonly brokenPaths: ReadonlyMap<string, string>;
}

export const isBroken = (operation: Operation | Broken): operation is Broken => "problem" in operation;

/** The message of what costs only a part of the document. Anything else is thrown again. */
export function problemOf(error: unknown): string {
  if (error instanceof Unusable) return error.message;
  throw error;
}

function isSwagger({ root, name }: Document): boolean {
  const version = root.openapi ?? root.swagger;
  if (version === undefined) {
    throw new Error(`${name} has no "openapi" or "swagger" at its top. Name the main file of an OpenAPI document.`);
  }
  if (!/^[23](?:\.|$)/.test(String(version))) {
    throw new Error(
      `${name} is of version ${JSON.stringify(version)}. Convert it to Swagger 2.0, or OpenAPI 3.0 or 3.1.`,
    );
  }
  if (!isPlainObject(root.paths ?? {}))
    throw new Error(`${name}#/paths must be an object, with a member for each path.`);
  return String(version).startsWith("2");
}

export function readApi(document: Document): Api {
  const swagger = isSwagger(document);
  const root = swagger ? upgradeRoot(document.root) : document.root;
  const schemas = new Schemas(document);

  const read = (method: Method, path: string, item: Node): Operation => {
    if (!isPlainObject(item[method])) throw new Unusable("it is not an object");
    const own = document.follow(item[method]);
    const given = [...asArray(item.parameters), ...asArray(own.parameters)].map((one) => document.follow(one));
    const responses = Object.entries(asNode(own.responses)).map(([status, response]) => [
      status,
      /^2|default/.test(status) ? document.follow(response) : {},
    ]);
    const whole = {
      servers: item.servers,
      ...own,
      parameters: [...new Map(given.map((one) => [`${one.in} ${one.name}`, one])).values()],
      responses: Object.fromEntries(responses),
    };
    return operationOf(method, path, swagger ? upgradeOperation(whole, root) : whole, schemas);
  };

  const operations: (Operation | Broken)[] = [];
  const brokenPaths = new Map<string, string>();
  for (const [path, given] of Object.entries(document.follow(root.paths))) {
    if (path.startsWith("x-")) continue;
    try {
      // Anything else could lead a request away from the endpoint.
      if (!/^\/(?![/\\])/.test(path)) throw new Unusable("a path must start with one slash");
      const item = document.follow(given);
      for (const method of METHODS.filter((one) => item[one] !== undefined)) {
        try {
          operations.push(read(method, path, item));
        } catch (error) {
          const id = asText(asNode(item[method]).operationId);
          operations.push({ method, path, label: `${method.toUpperCase()} ${path}`, id, problem: problemOf(error) });
        }
      }
    } catch (error) {
      brokenPaths.set(path, problemOf(error));
    }
  }
  const schemes = Object.entries(document.follow(document.follow(root.components).securitySchemes));
  return {
    title: asText(asNode(root.info).title),
    servers: serversIn(root.servers),
    securitySchemes: new Map(schemes.map(([name, scheme]) => [name, document.follow(scheme)])),
    security: asArray(root.security).map(asNode),
    operations,
    brokenPaths,
  };
}
