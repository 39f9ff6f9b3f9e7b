/** A data source that is derived from a resource. */
import { builder, fieldOf, specOf } from "../schema/define/builder.ts";
import type { AnyBuilder, Flag } from "../schema/define/infer.ts";
import { DefinitionError, type Spec } from "../schema/define/spec.ts";
import { isSiblingRule } from "../schema/validate/rule-kinds.ts";
import { define, type ProviderDefinition } from "./definition.ts";
import type { DataSourceDefinition } from "./kinds.ts";
import type { DataSourceOfOptions } from "./options/kinds.ts";
import type { ResourceDefinition } from "./resource.ts";

type Hidden = "writeOnly" | "unreadable";

type Result<F extends Flag> =
  | "computed"
  | ("computed" extends F ? F & "nullable" : "default" extends F ? never : "optional" extends F ? "nullable" : never);

/** The schema of a data source for a resource's schema `S`. */
export type LookedUp<S, By> = {
  [K in keyof S as S[K] extends AnyBuilder
    ? [S[K]["~flags"] & Hidden] extends [never]
      ? K
      : never
    : never]: S[K] extends AnyBuilder
    ? {
        readonly "~shape": S[K]["~shape"];
        readonly "~flags": K extends By ? S[K]["~flags"] & "providerDefault" : Result<S[K]["~flags"]>;
      }
    : never;
};

const isShown = (given: unknown): boolean => !fieldOf(given, "writeOnly") && !fieldOf(given, "unreadable");

/** What a spec says of the value itself, without how it is written, planned or replaced. */
function bare(spec: Spec): Spec {
  const {
    block,
    computed,
    stable,
    replace,
    resetWhenUnset,
    checks,
    default: _,
    providerDefault,
    optional,
    element,
    members,
    ...rest
  } = spec;
  const inner = (given: unknown): unknown => {
    const part = specOf(given);
    return (
      part &&
      builder({
        ...bare(part),
        ...(part.optional && { optional: true }),
        ...(part.default && { default: part.default }),
      })
    );
  };
  const parts = Object.entries(members ?? {}).filter(([, member]) => isShown(member));
  return {
    ...rest,
    ...(element !== undefined && { element: inner(element) }),
    ...(members && {
      members: Array.isArray(members)
        ? members.map(inner)
        : Object.fromEntries(parts.map(([key, member]) => [key, inner(member)])),
    }),
  };
}

function asArgument(spec: Spec): Spec {
  const { nullable, ...required } = bare(spec);
  const checks = (spec.checks ?? []).filter((check) => !isSiblingRule(check));
  return { ...required, checks, providerDefault: spec.providerDefault };
}

const asResult = (spec: Spec): Spec => ({
  ...bare(spec),
  computed: true,
  ...(spec.optional && !spec.computed && !spec.default && { nullable: true }),
});

export function defineDataSourceOf(
  provider: ProviderDefinition,
  resource: ResourceDefinition,
  options: DataSourceOfOptions<string>,
): DataSourceDefinition {
  if (resource?.kind !== "resource" || resource.provider !== provider) {
    throw new DefinitionError("dataSourceOf()", ["give it a resource of the same provider."]);
  }
  const shown = (): [string, unknown][] => Object.entries(resource.schema).filter(([, given]) => isShown(given));
  const by = Array.isArray(options?.by) ? options.by : undefined;
  const member = ([key, given]: [string, unknown]): [string, unknown] => {
    const spec = specOf(given);
    return [key, spec && builder(by?.includes(key) ? asArgument(spec) : asResult(spec))];
  };
  const { block, name } = resource;
  const own = {
    name: options?.name ?? name.slice(provider.typePrefix.length + 1),
    description: options?.description ?? `Looks up an existing \`${name}\`.`,
    ...(block.deprecated !== undefined && { deprecated: block.deprecated }),
    read: resource.handlers.read,
  };
  const defined = define(provider, own, {
    kind: "dataSource",
    required: ["read"],
    derive: () => Object.fromEntries(shown().map(member)),
    problems: () => [
      !by && '`by` takes the keys of the attributes that users give, such as ["id"].',
      ...(by ?? []).map(
        (key) => !shown().some(([known]) => known === key) && `by: ${name} has no attribute "${key}" that can be read.`,
      ),
    ],
  });
  return { ...defined, resource, lookup: options };
}
