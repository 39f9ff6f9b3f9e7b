/** Gives each unset `.providerDefault()` attribute its value from the provider block. */
import type { ProviderDefinition } from "../../provider/definition.ts";
import { sourceOfDefault } from "../../provider/options/provider-defaults.ts";
import { alike } from "../../schema/compare/compare.ts";
import { MEANING } from "../../schema/compare/comparison.ts";
import { defaultOf } from "../../schema/convert/from-plain.ts";
import { showPath, showValue } from "../../schema/convert/show.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { formatPath, type Path } from "../../values/path.ts";
import {
  childAt,
  childrenOf,
  holdsUnknown,
  isNull,
  isUnknown,
  mapChildren,
  type Value,
  valueAt,
} from "../../values/value.ts";
import type { Call } from "../call/call.ts";
import { Deferral } from "../call/deferral.ts";

/** A value that has been taken from the provider block. */
export interface Inherited {
  readonly attribute: Attribute;
  readonly path: Path;
  readonly value: Value;
  /** Terraform's name for the provider's attribute. */
  readonly source: string;
}

function valueInProvider(call: Call, provider: ProviderDefinition, source: Attribute): Value {
  let value = call.session.instances.get(provider)?.config ?? null;
  for (const name of source.path) {
    if (isUnknown(value)) return value;
    value = childAt(value, name) ?? null;
  }
  return isNull(value) ? defaultOf(source) : value;
}

/** `found` is told of each attribute that falls back to the provider block, even if that gives it no value. */
export function withProviderDefaults(
  call: Call,
  { provider, block }: { readonly provider: ProviderDefinition; readonly block: { readonly root: Attribute } },
  written: Value,
  found: (inherited: Inherited) => void = () => {},
): Value {
  const fill = (attribute: Attribute, value: Value, path: Path): Value => {
    if (!attribute.holds.providerDefault) return value;
    const source = isNull(value) ? sourceOfDefault(provider.block.root, attribute) : undefined;
    if (!source)
      return mapChildren(value, (child, key) => fill(childOf(attribute, key) ?? attribute, child, [...path, key]));

    const inherited = valueInProvider(call, provider, source);
    found({ attribute, path, value: inherited, source: formatPath(source.path) });
    return inherited;
  };
  return fill(block.root, written, []);
}

/** Reports an attribute that needs a value, and has got none from the provider block either. */
export function requireInherited(call: Call, { attribute, path, value, source }: Inherited): void {
  const { optional, computed, default: ownDefault } = attribute.spec;
  if (!isNull(value) || optional || computed || ownDefault) return;
  const name = formatPath(attribute.path);
  call.error(`Missing ${name}`, { detail: `Set \`${name}\` here, or \`${source}\` in the provider block.`, path });
}

/** Terraform reads a data source only once its own block is known, so an unknown in it is the provider's. */
export function requireKnownDefaults(config: Value): void {
  const unknown = [...childrenOf(config)].filter(([, value]) => holdsUnknown(value));
  if (unknown.length > 0) throw Deferral.unknownConfig(unknown.map(([name]) => String(name)));
}

const overlaps = (a: Path, b: Path): boolean => a.every((step, index) => index >= b.length || step === b[index]);

/** One edit of the provider block can replace many objects whose own blocks have not changed. That must be no surprise. */
export function guardInheritedReplacement(
  call: Call,
  root: Attribute,
  inherited: readonly Inherited[],
  { prior, replace }: { readonly prior: Value; readonly replace: readonly Path[] },
): void {
  for (const { attribute, path, value, source } of inherited) {
    const before = valueAt(prior, path);
    if (before === undefined || !replace.some((replaced) => overlaps(replaced, path))) continue;
    const name = showPath(root, path);
    const keep = `To keep the object, set ${name} = ${showValue(attribute, before)} in its own block.`;

    if (holdsUnknown(value)) {
      const detail =
        `${name} comes from \`${source}\` in the provider block, which is known only after apply. A change would ` +
        `replace the object, so the plan cannot be made. ${keep} Or apply what \`${source}\` depends on first, with -target.`;
      call.error(`The provider's ${source} is not known yet`, { detail, path });
    } else if (!alike(attribute, isNull(value) ? defaultOf(attribute) : value, before, MEANING)) {
      const detail = `${name} comes from \`${source}\` in the provider block, which is now ${showValue(attribute, value)}. ${keep}`;
      call.warn(`The provider's ${source} forces a replacement`, { detail, path });
    }
  }
}
