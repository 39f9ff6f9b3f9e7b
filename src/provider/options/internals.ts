/**
 * What the SDK's own handlers, those of `refine` and `restResource`, find in a context besides what authors do. The
 * keys are symbols, so they outlast an author's `{ ...context }` and show in no type.
 */
import type { Attribute } from "../../schema/define/attribute.ts";
import type { Handler } from "../block.ts";

export const FINAL_RESOURCE: unique symbol = Symbol("final resource");

/** The resource that Terraform asked about. After a refinement, that is not the one for which a handler was written. */
export interface FinalResource {
  readonly name: string;
  readonly root: Attribute;
  readonly rewrites: boolean;
  readonly read: Handler;
  /** Whether the operation has a time limit, which its `signal` enforces. */
  readonly hasTimeout: boolean;
  /** Whether this is the first read of an import or a data source, which may name its object loosely. */
  isImport(): boolean;
  /** Private data, with the keys that are closed to authors. */
  readonly notes: { get(key: string): unknown; set(key: string, value: unknown): void };
  /** In a create: takes the checkpoints back, since they turned out to name somebody else's object. */
  readonly retractCheckpoints?: () => void;
}

export const LISTED: unique symbol = Symbol("listed");

/** What `readAll` yielded for the object with this state. It stands in for the `read` that belongs to that `readAll`. */
export interface Listed {
  readonly state: unknown;
  readonly data: unknown;
}

export interface Internals {
  readonly [FINAL_RESOURCE]?: FinalResource;
  readonly [LISTED]?: Listed;
}

/** The results of a create or an update that come from a read made after the write. */
export const resultsFromRead = new WeakSet<object>();

/** Among a resource's options: more mistakes to look for in its final schema. */
export const MORE_PROBLEMS: unique symbol = Symbol("more problems");
