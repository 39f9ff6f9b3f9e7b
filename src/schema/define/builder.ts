import { flatForm, PARSED } from "./api-forms.ts";
import type { Check } from "./check-types.ts";
import type { Collection, Data, Flag, FlatForm, Unconverted, ValueOf } from "./infer.ts";
import { changeMembers, type MemberChanges, type MembersOf, type Refined } from "./refine.ts";
import { type Conversion, copyOf, DefinitionError, type Replace, type Spec, type Stability } from "./spec.ts";

/** The value that comparisons are given. */
type Stored<T> = ValueOf<Unconverted<T>, "state">;
type OrNull<F extends Flag> = [Extract<F, "optional" | "nullable">] extends [never] ? never : null;
type ElementKey<T> = Unconverted<T> extends { list: { "~shape": { object: infer S } } } ? keyof S & string : never;

/**
 * One attribute of a schema: a type from `t`, with modifiers. Builders are immutable, so they can be shared.
 * `T` is the shape of the value and `F` the modifiers that bear on its TypeScript type.
 *
 * @example
 * const id: Builder<string, "computed" | "stable"> = t.string().computed().stable();
 */
export interface Builder<T, F extends Flag = never> {
  readonly "~shape": T;
  readonly "~flags": F;

  /** The user may leave it unset, and it is then null. */
  optional(): Builder<T, F | "optional">;
  /** The provider sets it. With `.optional()`, the provider sets it unless the user does. */
  computed(): Builder<T, F | "computed">;
  /** Allows null for a computed value, an element or a function's parameter. */
  nullable(): Builder<T, F | "nullable">;
  /** The user may leave it unset, and it is then `value`. */
  default(value: ValueOf<Unconverted<T>, "input">): Builder<T, F | "default">;
  /** The user may leave it unset, and it then has the value of this attribute of the provider block. */
  providerDefault(key: string): Builder<T, F | "providerDefault">;
  /** An update keeps this computed value. A replacement does not. */
  stable(): Builder<T, F | "stable">;
  /** An update keeps this computed value, unless one of these attributes beside it changes. */
  stable(options: { readonly unless: readonly string[] }): Builder<T, F>;
  /**
   * An update is planned to keep this computed value, so that what depends on it stays. If it changes after all, the
   * apply warns and the next refresh takes the new value. It is not for a value that names the object or its version.
   */
  usuallyStable(): Builder<T, F | "stable">;
  /**
   * A real change replaces the resource, or only one for which `when` holds. `when` is given null only if it comes
   * after `.optional()`; otherwise setting or unsetting the attribute always replaces. A value that is unknown in the
   * plan replaces too, unless `ifUnknown` is `"update"`: the apply then stops if it turns out to need a replacement.
   */
  requiresReplace(
    when?: (before: Stored<T> | OrNull<F>, after: Stored<T> | OrNull<F>) => boolean,
    options?: { readonly ifUnknown?: "replace" | "update" },
  ): Builder<T, F>;
  /** The API never returns it, so state keeps its value. After an import, the first value is adopted in place. */
  unreadable(): Builder<T, F | "unreadable">;
  /** On an optional computed attribute: taking it out of the configuration is an update, and a change to null. */
  resetWhenUnset(): Builder<T, F>;
  /** In provider configuration: `configure` runs even while this is unknown, or holds an unknown. */
  mayBeUnknown(): Builder<T, F | "mayBeUnknown">;
  /** Values for which `same` holds are spellings of one value: no diff, no replacement, no inconsistent result. */
  equivalent(same: (a: Stored<T>, b: Stored<T>) => boolean): Builder<T, F>;
  /** Elements of this list or set are matched by this member, not by position. */
  keyedBy(member: ElementKey<T>): Builder<T, F>;
  /** Hidden in Terraform's output, and masked in logs and diagnostics. It is still stored in state. */
  sensitive(): Builder<T, F>;
  /** Reaches `create`, `update` or an action's `invoke`, but is never stored in a plan or in state. Needs Terraform 1.11. */
  writeOnly(): Builder<T, F | "writeOnly">;
  /**
   * In provider configuration: falls back to the first of these environment variables that is set, before the default.
   * Those of a later `.env()` are tried before those of an earlier one.
   */
  env(name: string, ...others: string[]): Builder<T, F>;
  /** Validates the value once it is set and known. */
  check(rule: Check<ValueOf<Unconverted<T>, "config">>): Builder<T, F>;
  /** Written as a block: `disk { … }`. A collection of blocks is empty, never null, when the user writes none. */
  block(): Builder<T, F | (Unconverted<T> extends Collection ? "filled" : never)>;
  /** Written as a block that counts as an empty one when it is left out, so that its members' defaults apply. */
  block(nesting: "group"): Builder<T, F | "filled">;
  /** Terraform's name for it, where the snake_case of its key is wrong or reserved. */
  named(name: string): Builder<T, F>;
  /**
   * Handlers get and return the API's form of the value. Rules, defaults and `.equivalent()` see Terraform's. Neither
   * function is given null, and two values with one API form are equivalent.
   */
  convert<Api>(conversion: {
    readonly toApi: (value: ValueOf<T, "plan">) => Api;
    readonly fromApi: (value: Api) => ValueOf<T, "read"> | null;
  }): Builder<{ terraform: T; api: Api }, F>;
  /**
   * On a union: the API has the chosen member's value alone. With `tag`, that value is an object, whose member of this
   * name holds the chosen key. Without, a reply goes to the member that it fits best.
   */
  flat<const Tag extends string = never>(tag?: Tag): Builder<{ terraform: T; api: FlatForm<T, Tag> }, F>;
  /** On `t.json()`: the API has the data itself, where users write its JSON. */
  parsed(): Builder<{ terraform: T; api: Data }, F>;
  /** Replaces, adds or (with null) removes members of this object or union, or of those in this collection. */
  refine<Changes extends MemberChanges>(change: (members: MembersOf<T>) => Changes): Builder<Refined<T, Changes>, F>;
  /** Markdown for Terraform, editors and the generated docs. */
  describe(markdown: string): Builder<T, F>;
  /** Warns users who set it. Say what to use instead. */
  deprecated(message: string): Builder<T, F>;
}

const ALWAYS_STABLE: Stability = {};
const USUALLY_STABLE: Stability = { usually: true };

/**
 * The one implementation of every `Builder` type; the type parameters exist only for the compiler. A large provider
 * calls tens of thousands of modifiers at each launch, and uses few of its types. So a modifier only links its change
 * to the builder before it, and the spec is put together when it is asked for.
 */
class SpecBuilder {
  /** The type that the chain starts with, or the builder that this one modifies. */
  readonly #before: Spec | SpecBuilder;
  readonly #field: keyof Spec;
  readonly #value: unknown;

  constructor(before: Spec | SpecBuilder, field: keyof Spec, value: unknown) {
    this.#before = before;
    this.#field = field;
    this.#value = value;
  }

  /** A new one each time. */
  get spec(): Spec {
    const spec = this.#before instanceof SpecBuilder ? this.#before.spec : copyOf(this.#before);
    (spec as Record<keyof Spec, unknown>)[this.#field] = this.#value;
    return spec;
  }

  get<Field extends keyof Spec>(field: Field): Spec[Field] {
    if (field === this.#field) return this.#value as Spec[Field];
    return this.#before instanceof SpecBuilder ? this.#before.get(field) : this.#before[field];
  }

  #with<Field extends keyof Spec>(field: Field, value: Spec[Field]): SpecBuilder {
    return new SpecBuilder(this, field, value);
  }

  optional(): SpecBuilder {
    return this.#with("optional", true);
  }
  computed(): SpecBuilder {
    return this.#with("computed", true);
  }
  nullable(): SpecBuilder {
    return this.#with("nullable", true);
  }
  default(value: unknown): SpecBuilder {
    return this.#with("default", { value });
  }
  providerDefault(key: string): SpecBuilder {
    return this.#with("providerDefault", String(key));
  }
  stable(options?: { readonly unless: readonly string[] }): SpecBuilder {
    return this.#with("stable", options ? { unless: [options.unless].flat() } : ALWAYS_STABLE);
  }
  usuallyStable(): SpecBuilder {
    return this.#with("stable", USUALLY_STABLE);
  }
  requiresReplace(when?: Replace["when"], options?: Partial<Pick<Replace, "ifUnknown">>): SpecBuilder {
    const takesNull = Boolean(this.get("optional") || this.get("nullable"));
    return this.#with("replace", { when, takesNull, ifUnknown: options?.ifUnknown ?? "replace" });
  }
  unreadable(): SpecBuilder {
    return this.#with("unreadable", true);
  }
  resetWhenUnset(): SpecBuilder {
    return this.#with("resetWhenUnset", true);
  }
  mayBeUnknown(): SpecBuilder {
    return this.#with("mayBeUnknown", true);
  }
  equivalent(equivalent: (a: unknown, b: unknown) => boolean): SpecBuilder {
    return this.#with("equivalent", equivalent);
  }
  keyedBy(key: string): SpecBuilder {
    return this.#with("key", key);
  }
  sensitive(): SpecBuilder {
    return this.#with("sensitive", true);
  }
  writeOnly(): SpecBuilder {
    return this.#with("writeOnly", true);
  }
  env(...names: (string | undefined)[]): SpecBuilder {
    const all = new Set([...names, ...(this.get("env") ?? [])].filter((name) => name !== undefined));
    return all.size > 0 ? this.#with("env", [...all]) : this;
  }
  check(rule: Check<unknown>): SpecBuilder {
    return this.#with("checks", [...(this.get("checks") ?? []), rule]);
  }
  block(nesting?: "group"): SpecBuilder {
    return this.#with("block", nesting ?? "block");
  }
  named(name: string): SpecBuilder {
    return this.#with("name", name);
  }
  convert(next: Conversion): SpecBuilder {
    const first = this.get("convert");
    const both: Conversion = {
      toApi: (value) => next.toApi(first?.toApi(value)),
      fromApi: (value) => first?.fromApi(next.fromApi(value)),
    };
    return this.#with("convert", first ? both : Object(next));
  }
  flat(tag?: string): SpecBuilder {
    const { kind, members = {} } = this.spec;
    const takesTag =
      tag === undefined || Object.values(members).every((member) => fieldOf(member, "kind") === "object");
    if (kind === "union" && takesTag) return this.convert(flatForm(this.spec, tag, specOf));
    throw new DefinitionError(".flat()", ["it is for a t.union(), whose members must be objects if there is a tag."]);
  }
  parsed(): SpecBuilder {
    if (this.get("kind") === "json") return this.convert(PARSED);
    throw new DefinitionError(".parsed()", ["it is for t.json()."]);
  }
  refine(change: unknown): SpecBuilder {
    const { kind, element, members = {} } = this.spec;
    if (element instanceof SpecBuilder) return this.#with("element", element.refine(change));
    if (kind !== "object" && kind !== "union") {
      throw new DefinitionError(".refine()", ["it is for an object or a union, or a collection of those."]);
    }
    const refined = this.#with("members", changeMembers(members, change, ".refine()"));
    const remade = this.spec.convert?.remake?.(refined.spec);
    return remade ? refined.#with("convert", remade) : refined;
  }
  describe(description: string): SpecBuilder {
    return this.#with("description", description);
  }
  deprecated(deprecated: string): SpecBuilder {
    return this.#with("deprecated", deprecated);
  }
}

export const builder = <T>(spec: Spec): Builder<T> => new SpecBuilder(spec, "kind", spec.kind) as unknown as Builder<T>;

/** What a builder has recorded, or `undefined` if `value` is not a builder. */
export const specOf = (value: unknown): Spec | undefined => (value instanceof SpecBuilder ? value.spec : undefined);

/** One field of `specOf(value)`, without the cost of the others. */
export const fieldOf = <Field extends keyof Spec>(value: unknown, field: Field): Spec[Field] | undefined =>
  value instanceof SpecBuilder ? value.get(field) : undefined;
