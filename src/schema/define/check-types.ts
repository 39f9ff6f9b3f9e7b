/** What `.check()` takes: a function that returns a message or nothing, a built-in rule, or a Standard Schema. */
export type Check<T> = ((value: T) => Verdict | Promise<Verdict>) | Rule<T> | StandardSchema;

type Verdict = string | null | undefined | false | void;

/**
 * A built-in rule for values of type `T`.
 *
 * @example
 * const slug: Rule<string> = rules.pattern(/^[a-z-]+$/);
 */
export interface Rule<T> {
  /** A sentence in Markdown, for the generated docs. */
  readonly description: string;
  readonly "~accepts"?: (value: T) => void;
  /** The same rule with Terraform's name for each key that it mentions. */
  readonly "~named"?: (nameOf: (key: string) => string) => Rule<T>;
}

export const isStandardSchema = (check: Check<unknown>): check is StandardSchema => "~standard" in check;

/** The part of https://standardschema.dev that validation uses. */
export interface StandardSchema {
  readonly "~standard": {
    readonly validate: (value: unknown) => StandardResult | Promise<StandardResult>;
  };
}

export interface StandardResult {
  readonly issues?:
    | readonly {
        readonly message: string;
        readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
      }[]
    | undefined;
}
