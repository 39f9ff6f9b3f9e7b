import type { Attribute, Usage } from "../schema/define/attribute.ts";
import { specOf } from "../schema/define/builder.ts";
import { nameAmong } from "../schema/define/names.ts";
import { resolveSchema } from "../schema/define/resolve.ts";
import { DefinitionError, type Omits } from "../schema/define/spec.ts";
import { schemaMistakes } from "../schema/validate/schema-mistakes.ts";

/** An author's function, once its types have been checked at the definition. */
export type Handler = (context: object) => unknown;

interface BlockSource {
  /** Names it in errors: `resource "acme_server"`. */
  readonly subject: string;
  readonly usage: Usage;
  readonly schema: object;
  /** Makes the schema when it is needed, in place of `schema`. */
  readonly derive?: (() => object) | undefined;
  readonly description?: string | undefined;
  readonly deprecated?: string | undefined;
  readonly validate?: Handler | undefined;
  readonly omits?: Omits | undefined;
  /** Mistakes in the definition's other options, to be reported with those in its schema. */
  readonly problems?: (root: Attribute) => Iterable<string | false | undefined>;
}

let checkedAtBuild = false;

/** Puts off preparing each schema until its first use. A built provider starts often, and `build` has checked it. */
export function prepareSchemasOnUse(): void {
  checkedAtBuild = true;
}

/** A configuration block: its schema, checked, and what is said about it. */
export class Block {
  readonly subject: string;
  readonly description: string;
  readonly deprecated: string | undefined;
  readonly validate: Handler | undefined;
  readonly #source: BlockSource;
  #root: Attribute | undefined;

  constructor(source: BlockSource) {
    this.#source = source;
    this.subject = source.subject;
    this.description = source.description ?? "";
    this.deprecated = source.deprecated;
    this.validate = source.validate;
    if (!checkedAtBuild) this.#root = this.#prepare();
  }

  get root(): Attribute {
    this.#root ??= this.#prepare();
    return this.#root;
  }

  /**
   * The root, for describing it to Terraform, which asks for every type and uses few. Unless it is in use it is neither
   * checked nor kept. With `names`, it may lack the other members.
   */
  outline(names?: readonly string[]): Attribute {
    if (this.#root) return this.#root;
    const { subject, usage, omits, derive } = this.#source;
    const schema = derive ? derive() : this.#source.schema;
    if (typeof schema !== "object" || schema === null || specOf(schema)) {
      throw new DefinitionError(subject, ["a schema is a plain object of builders, such as { name: t.string() }."]);
    }
    const wanted = names && Object.entries(schema).filter(([key]) => names.includes(nameAmong(schema, key)));
    return resolveSchema(wanted ? Object.fromEntries(wanted) : schema, usage, subject, omits);
  }

  #prepare(): Attribute {
    const { subject, usage, omits, problems } = this.#source;
    const root = this.outline();
    const badOmits =
      ![undefined, "defaults", "zeros", "anything"].includes(omits) && '`omits` is "defaults", "zeros" or "anything".';
    const found = [badOmits, ...schemaMistakes(root, usage), ...(problems?.(root) ?? [])].filter(
      (problem) => typeof problem === "string",
    );
    if (found.length > 0) throw new DefinitionError(subject, found);
    return root;
  }
}

/** A problem for each handler that is missing or is not a function. */
export function* handlerProblems(
  options: object,
  required: readonly string[],
  optional: readonly string[] = [],
): Generator<string> {
  for (const name of [...required, "validate", ...optional]) {
    const handler: unknown = Reflect.get(options, name);
    if (typeof handler !== "function" && (handler !== undefined || required.includes(name))) {
      yield `\`${name}\` must be a function.`;
    }
  }
}
