/** The types of each handler's argument and result, for handlers that are written apart from their definition. */
import type { Schema } from "../../schema/define/infer.ts";
import type { ActionOptions, DataSourceOptions, EphemeralOptions } from "./kinds.ts";
import type { ResourceOptions } from "./resource.ts";

type ResourceHandler =
  "create" | "read" | "readAll" | "update" | "delete" | "modifyPlan" | "planDestroy" | "import" | "lock" | "validate";

/** A data source's `read` goes by the name `lookUp` here, since a resource has a `read` too. */
type HandlerName = ResourceHandler | "lookUp" | "open" | "renew" | "close" | "invoke";

type HandlerOf<Name extends HandlerName, S extends Schema, Client, Meta> = Name extends ResourceHandler
  ? ResourceOptions<S, Client, Meta, never, Schema>[Name]
  : Name extends "open" | "renew" | "close"
    ? EphemeralOptions<S, Client>[Name]
    : Name extends "invoke"
      ? ActionOptions<S, Client>[Name]
      : DataSourceOptions<S, Client, Meta>["read"];

type ArgumentOf<Handler> = Handler extends (context: infer Context) => unknown ? Context : never;
type ResultOf<Handler> = Handler extends (context: never) => infer Result ? Awaited<Result> : never;

/**
 * What a handler is given, by its name, the schema and the provider's client. A data source's `read` is `"lookUp"`.
 *
 * @example
 * function remove({ client, state }: HandlerContext<"delete", typeof schema, RestClient>) {
 *   return client.delete("/servers/{id}", { path: state });
 * }
 */
export type HandlerContext<Name extends HandlerName, S extends Schema, Client = unknown, Meta = unknown> = ArgumentOf<
  HandlerOf<Name, S, Client, Meta>
>;

/**
 * What a handler must return, or resolve to, by its name and the schema.
 *
 * @example
 * async function find(id: string): Promise<HandlerResult<"read", typeof schema>> {
 *   return (await servers.get(id)) ?? null;
 * }
 */
export type HandlerResult<Name extends HandlerName, S extends Schema> = ResultOf<HandlerOf<Name, S, unknown, unknown>>;
