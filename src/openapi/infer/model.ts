/** What inference hands to the writer. */
import type { Field } from "../attributes/field.ts";
import type { Guesses } from "../attributes/guesses.ts";
import type { Operation } from "../read/operations.ts";
import type { Paging } from "./paging.ts";

/** A query parameter or header that an operation requires: from an attribute, or always the same. */
export type Argument = { readonly name: string } & ({ readonly key: string } | { readonly value: string });

export interface Body {
  /** `merge` is JSON in which a null removes a member at any depth, and `steps` is JSON Patch. */
  readonly encoding: "json" | "form" | "merge" | "steps";
  readonly envelope: readonly string[];
  /** The request's name for each attribute that it takes, by the attribute's key. */
  readonly members: ReadonlyMap<string, string>;
  readonly required: readonly string[];
}

export interface Request {
  readonly operation: Operation;
  /** With attributes' keys for its parameters. */
  readonly path: string;
  readonly query: readonly Argument[];
  readonly headers: readonly Argument[];
  readonly body?: Body | undefined;
  /** The keys that lead to the object in the reply. */
  readonly envelope: readonly string[];
}

/** The values of a member that say that work goes on, or has failed. */
export interface States {
  readonly at: readonly string[];
  readonly pending: readonly string[];
  readonly failed: readonly string[];
}

/** Work that the API does after it has replied, and that has a path of its own. */
export interface Task {
  readonly poll: Operation;
  /** The poll's path, with attributes' keys for its parameters and `task` for the last. */
  readonly path: string;
  /** Where the first reply has the task's id. Without one, the reply's `Location` is polled. */
  readonly id: readonly string[] | undefined;
  readonly states: States;
}

export interface Change extends Request {
  /** How much of the object the reply has. */
  readonly returns: "whole" | "part" | "nothing";
  readonly task?: Task | undefined;
  /** Whether it may answer 202, after which the object is polled. */
  readonly delayed: boolean;
}

/** Where a create learns the attributes that name its object. */
export type IdSource =
  | { readonly from: "plan" | "anywhere" }
  | { readonly from: "reply"; readonly members: ReadonlyMap<string, string> }
  | {
      readonly from: "task";
      readonly early: readonly string[] | undefined;
      readonly late: readonly string[] | undefined;
      readonly isUrl: boolean;
    };

export interface List extends Request {
  readonly paging: Paging;
  /** The attributes that its path needs. */
  readonly within: readonly string[];
}

export interface Lookup {
  readonly name: string;
  readonly description: string;
  readonly deprecated: boolean;
  readonly fields: readonly Field[];
  /** The attributes that name the object, in the order of its path. */
  readonly keys: readonly string[];
  readonly read: Request;
  readonly guesses: Guesses;
}

export interface Resource extends Omit<Lookup, "read"> {
  /** Those of `keys` that name the object itself, and not its parent. */
  readonly ownKeys: readonly string[];
  readonly create: Change;
  readonly idSource: IdSource;
  /** Without it, the object is looked for in the list. */
  readonly read: Request | undefined;
  readonly list: List | undefined;
  readonly update: Change | undefined;
  readonly delete: Change | undefined;
  readonly states: States | undefined;
  /** Members beside the object in a create's reply, such as a first password. */
  readonly besides: readonly string[];
  /** Whether the create would overwrite an object that exists, and so looks first. */
  readonly overwrites: boolean;
}

export const isResource = (thing: Lookup | Resource): thing is Resource => "create" in thing;

export const operationsOf = (thing: Lookup | Resource): [role: string, Operation][] => {
  const changes = isResource(thing) ? [thing.create, thing.update, thing.delete] : [];
  const roles = isResource(thing)
    ? { create: thing.create, read: thing.read, update: thing.update, delete: thing.delete, list: thing.list }
    : { read: thing.read };
  const polls = new Set(changes.flatMap((change) => change?.task?.poll ?? []));
  return [
    ...Object.entries(roles).flatMap(([role, request]): [string, Operation][] =>
      request ? [[role, request.operation]] : [],
    ),
    ...Array.from(polls, (poll): [string, Operation] => ["poll", poll]),
  ];
};
