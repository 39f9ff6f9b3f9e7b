/** Changing some members of a schema that someone else wrote, such as a generator. */
import type { AnyBuilder } from "./infer.ts";
import { DefinitionError } from "./spec.ts";

/** Builders that replace members or join them. A null takes a member away. */
export type MemberChanges = { readonly [key: string]: AnyBuilder | null };

export type Changed<S, Changes> = {
  [K in keyof S | keyof Changes as K extends keyof Changes
    ? Changes[K] extends null
      ? never
      : K
    : K]: K extends keyof Changes ? Changes[K] & AnyBuilder : S[K & keyof S] & AnyBuilder;
};

/** The members of an object or a union, or of those in a collection. */
export type MembersOf<T> = T extends { terraform: infer Inner }
  ? MembersOf<Inner>
  : T extends { object: infer S } | { union: infer S }
    ? S
    : T extends { list: infer E extends AnyBuilder } | { map: infer E extends AnyBuilder }
      ? MembersOf<E["~shape"]>
      : never;

type RefinedElement<E extends AnyBuilder, Changes> = {
  readonly "~shape": Refined<E["~shape"], Changes>;
  readonly "~flags": E["~flags"];
};

export type Refined<T, Changes> = T extends { terraform: infer Inner; api: infer Api }
  ? { terraform: Refined<Inner, Changes>; api: Api }
  : T extends { object: infer S }
    ? { object: Changed<S, Changes> }
    : T extends { union: infer S }
      ? { union: Changed<S, Changes> }
      : T extends { list: infer E extends AnyBuilder }
        ? { list: RefinedElement<E, Changes> }
        : T extends { map: infer E extends AnyBuilder }
          ? { map: RefinedElement<E, Changes> }
          : never;

/** `subject` names the caller in errors. */
export function changeMembers(members: object, change: unknown, subject: string): object {
  if (typeof change !== "function") {
    throw new DefinitionError(subject, ["give a function, such as ({ name }) => ({ name: name.sensitive() })."]);
  }
  const missing = (key: string): DefinitionError =>
    new DefinitionError(subject, [`there is no attribute "${key}". It has ${Object.keys(members).join(", ")}.`]);
  // After a regeneration, this is where a refinement meets an attribute that has gone.
  const strict = new Proxy(members, {
    get(target, key): unknown {
      if (typeof key === "string" && !(key in target)) throw missing(key);
      return Reflect.get(target, key);
    },
  });
  const changes: object = change(strict) ?? {};
  for (const [key, member] of Object.entries(changes)) if (member === null && !(key in members)) throw missing(key);
  return Object.fromEntries(Object.entries({ ...members, ...changes }).filter(([, member]) => member !== null));
}
