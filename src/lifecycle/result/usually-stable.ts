/** Terraform holds a result to its plan. So a usually stable value that an update has changed stays as planned for now. */
import { isLeftToProvider } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import type { Path } from "../../values/path.ts";
import { childAt, mapChildren, type Value, valueAt } from "../../values/value.ts";
import { isDifference, isError, type Mismatch, type Reconciled } from "./mismatch.ts";

/** The usually stable value that `path` lies in, unless the user has set it. */
function usuallyStableAlong(
  root: Attribute,
  config: Value,
  path: Path,
): { attribute: Attribute; path: Path } | undefined {
  let attribute = root;
  let configured: Value | undefined = config;
  for (const [depth, step] of path.entries()) {
    // Terraform orders a set by its contents, so it is not known which element of the configuration this is.
    configured = attribute.kind === "set" ? undefined : childAt(configured, step);
    attribute = childOf(attribute, step) ?? attribute;
    const isProviders = configured === undefined ? !attribute.configurable : isLeftToProvider(attribute, configured);
    if (attribute.spec.stable?.usually && isProviders) return { attribute, path: path.slice(0, depth + 1) };
  }
  return undefined;
}

function withValueAt(whole: Value, [step, ...rest]: Path, value: Value): Value {
  if (step === undefined) return value;
  return mapChildren(whole, (child, key) => (key === step ? withValueAt(child, rest, value) : child));
}

export function keepUsuallyStable(root: Attribute, plan: Value, config: Value, result: Reconciled): Reconciled {
  const others: Mismatch[] = [];
  const moved = new Map<string, Mismatch>();
  for (const mismatch of result.mismatches) {
    const place = isDifference(mismatch) ? usuallyStableAlong(root, config, mismatch.path) : undefined;
    // A new secret may be told only this once, so it cannot wait for a refresh. As an error, it goes into state.
    if (!place || place.attribute.holds.sensitive) {
      others.push(mismatch);
      continue;
    }
    const planned = valueAt(plan, place.path) ?? null;
    const found = valueAt(result.value, place.path) ?? null;
    moved.set(JSON.stringify(place.path), { kind: "moved", ...place, planned, found });
  }

  // After an error, Terraform does not compare, and state may as well tell the truth.
  if (others.some(isError)) return { value: result.value, mismatches: others };
  let { value } = result;
  for (const { path } of moved.values()) value = withValueAt(value, path, valueAt(plan, path) ?? null);
  return { value, mismatches: [...others, ...moved.values()] };
}
