/** Each kind of definition, as the lifecycle sees it. */
import type { Block } from "./block.ts";
import type { Defined, Kind } from "./definition.ts";
import type { DataSourceOfOptions } from "./options/kinds.ts";
import type { ResourceDefinition } from "./resource.ts";

export interface DataSourceDefinition extends Defined<"dataSource", "read"> {
  /** The resource that it is derived from, whose `read` it uses. */
  readonly resource?: ResourceDefinition;
  /** How it was derived. */
  readonly lookup?: DataSourceOfOptions<string>;
}

export type EphemeralDefinition = Defined<"ephemeral", "open", "renew" | "close">;
export type ActionDefinition = Defined<"action", "invoke", "plan">;
export type StateStoreDefinition = Defined<"stateStore", "read" | "write" | "list" | "delete", "lock" | "unlock">;

/** Its block holds the parameters in order, then the variadic one as a list. `result` holds one member, `result`. */
export interface FunctionDefinition extends Defined<"function", "call"> {
  readonly summary: string;
  readonly variadic: string | undefined;
  readonly result: Block;
}

export type AnyDefinition =
  | ResourceDefinition
  | DataSourceDefinition
  | EphemeralDefinition
  | FunctionDefinition
  | ActionDefinition
  | StateStoreDefinition;

export type DefinitionOf<K extends Kind> = Extract<AnyDefinition, { kind: K }>;
