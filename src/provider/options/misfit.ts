/**
 * Short compile errors for results that do not fit. The compiler's own name the field last, after several copies of the
 * whole schema, and once for each handler. So a definition that fails is tried against a second signature, which takes
 * any result but wants, for its `name`, a sentence that says what is wrong.
 */

/** `string` if there is no problem, which is all that a name has to be. */
export type NameUnless<Problems extends readonly unknown[]> = [Problems[number]] extends [never]
  ? string
  : Problems[number];

/**
 * The `this` of both signatures. The compiler first tries every signature under a stricter relation, which would double
 * the work for each definition. An optional member that the provider lacks ends that round at once.
 */
export type OneRound = void | { readonly module: unknown; readonly "~lenient"?: never };

/** What is wrong with what a handler returns, or `never`. */
export type Misfit<Handler extends string, Found, Expected> = [Found] extends [Expected]
  ? never
  : OrWhole<Inside<Handler, "", Awaited<Found>, Awaited<Expected>>, Handler>;

type OrWhole<Problem, Handler extends string> = [Problem] extends [never]
  ? `${Handler} must return the object's attributes`
  : Problem;

type Inside<Handler extends string, Path extends string, Found, Expected> = Found extends Expected
  ? never
  : Found extends readonly (infer Element)[]
    ? Extract<Expected, readonly unknown[]> extends infer Wanted extends readonly unknown[]
      ? Member<Handler, `${Path}[]`, Element, Wanted[number]>
      : never
    : Found extends object
      ? EachMember<Handler, Path extends "" ? "" : `${Path}.`, Found, Extract<Expected, object>>[keyof Extract<
          Expected,
          object
        > &
          string]
      : never;

type EachMember<Handler extends string, Prefix extends string, Found, Expected> = {
  [K in keyof Expected & string]: K extends keyof Found
    ? Member<Handler, `${Prefix}${K}`, Found[K], Expected[K]>
    : undefined extends Expected[K]
      ? never
      : `${Prefix}${K} is missing from the result of ${Handler}`;
};

type Member<Handler extends string, Path extends string, Found, Expected> = [Found] extends [Expected]
  ? never
  : [NonNullable<Found>] extends [Expected]
    ? `${Path} may be ${undefined extends Found ? "undefined" : "null"} in the result of ${Handler}`
    : Inside<Handler, Path, NonNullable<Found>, Expected> extends infer Deeper
      ? [Deeper] extends [never]
        ? [
            `${Path} has the wrong type in the result of ${Handler}`,
            { found: Found; expected: Exclude<Expected, null | undefined> },
          ]
        : Deeper
      : never;
