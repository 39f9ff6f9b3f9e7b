import { builder, specOf } from "../schema/define/builder.ts";
import { nameAmong } from "../schema/define/names.ts";
import type { Spec } from "../schema/define/spec.ts";
import { Block } from "./block.ts";
import { define, type LooseOptions, type ProviderDefinition } from "./definition.ts";
import type { FunctionDefinition } from "./kinds.ts";

export interface LooseFunction extends LooseOptions {
  readonly summary?: string;
  readonly parameters?: object;
  readonly variadic?: object;
  readonly returns: unknown;
}

const namePart = (element: unknown): Pick<Spec, "name"> => {
  const name = specOf(element)?.name;
  return name === undefined ? {} : { name };
};

/** A builder that is shared with a schema may have a name, and a result has its own. */
const renamed = (returns: unknown): unknown => {
  const spec = specOf(returns);
  return spec ? builder({ ...spec, name: "result" }) : returns;
};

export function defineFunction(provider: ProviderDefinition, options: LooseFunction): FunctionDefinition {
  const { parameters = {}, returns, description = "" } = options;
  const rest = Object.entries(options.variadic ?? {});
  const lists = Object.fromEntries(
    rest.map(([name, element]) => [name, builder({ kind: "list", element, ...namePart(element) })]),
  );
  const defined = define(provider, options, {
    kind: "function",
    required: ["call"],
    schema: { ...parameters, ...lists },
    problems: () => [
      rest.length > 1 && "`variadic` takes one name, since only the last parameter can repeat.",
      ...rest.map(([name]) => Object.hasOwn(parameters, name) && `${name}: a parameter has this name too. Rename one.`),
    ],
  });
  const result = new Block({
    subject: `The function ${defined.name}`,
    usage: "function",
    schema: { result: renamed(returns) },
  });
  return {
    ...defined,
    summary: options.summary ?? description.trim().split("\n")[0] ?? "",
    variadic: rest[0] && nameAmong(lists, rest[0][0]),
    result,
  };
}
