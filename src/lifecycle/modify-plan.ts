import type { Handler } from "../provider/block.ts";
import { type Attribute, childOf } from "../schema/attribute.ts";
import { showPath } from "../schema/show.ts";
import { toPlain } from "../schema/to-plain.ts";
import { equal } from "../values/equal.ts";
import { formatPath, type Path } from "../values/path.ts";
import { childAt, childrenOf, isNull, isUnknown, sameShape, type Value } from "../values/value.ts";
import type { Call } from "./call.ts";
import { defer } from "./deferral.ts";
import { toPath } from "./diagnostic.ts";
import { type Managed, managedContext } from "./managed.ts";
import { PARTIAL, takeResult } from "./result.ts";
import { withWriteOnly } from "./write-only.ts";

interface Planning {
  readonly config: Value;
  readonly prior: Value;
  readonly plan: Value;
}

/** Runs the author's `modifyPlan`, and holds its changes to what Terraform allows. */
export async function modifyPlan(
  call: Call,
  managed: Managed,
  handler: Handler,
  { config, prior, plan }: Planning,
): Promise<{ plan: Value; replace: Path[] }> {
  const { block, provider } = managed.resource;
  const { root } = block;
  const view = (): Record<string, unknown> =>
    toPlain(root, withWriteOnly(root, plan, config), "planning") as Record<string, unknown>;
  const [draft, original] = [view(), view()];
  const replace: Path[] = [];
  const requireReplace = (given: string | Path): void => {
    const path = toPath(given);
    const exists = path.length > 0 && path.reduce<Attribute | undefined>((at, step) => at && childOf(at, step), root);
    if (exists) replace.push(path);
    else
      call.error(`requireReplace was given "${formatPath(path)}", which is not an attribute`, {
        detail: "This is a bug in the provider.",
      });
  };
  const given = {
    config: toPlain(root, config, "config"),
    state: toPlain(root, prior, "state"),
    plan: draft,
    requireReplace,
    defer,
  };
  const returned = await call.invoke(handler, { ...managedContext(managed), ...given }, provider);

  // Only what the handler touched is converted back, so the rest keeps its exact form.
  const touched = Object.entries({ ...draft, ...(returned as object) }).filter(
    ([name, value]) => !Bun.deepEquals(value, original[name], true),
  );
  const modified = takeResult(
    call,
    root,
    { handler: "modifyPlan", data: Object.fromEntries(touched), allowUnknown: true },
    plan,
    PARTIAL,
  );
  for (const path of forbiddenChanges(root, { config, prior, plan }, modified, [])) {
    const name = showPath(root, path);
    const detail = `This is a bug in the provider. Terraform lets a plan choose only computed values that the configuration leaves unset, so ${name} needs .computed(), or .equivalent() to hide a difference.`;
    call.error(`modifyPlan changed ${name}, which is not the provider's to choose`, { detail, path });
  }
  return { plan: modified, replace };
}

function forbiddenChanges(
  attribute: Attribute,
  { config, prior, plan }: Planning,
  modified: Value,
  path: Path,
): Path[] {
  if (equal(attribute.type, plan, modified) || (attribute.computed && isNull(config))) return [];
  const keepsPrior = !isNull(prior) && !isNull(config) && !isUnknown(config) && equal(attribute.type, prior, modified);
  if (keepsPrior && attribute.form !== "block" && !attribute.isElement) return [];
  if (!sameShape(plan, modified) || !(attribute.holds.computed || attribute.form === "block")) return [path];
  return [...childrenOf(modified)].flatMap(([key, child]) => {
    const [inConfig = null, inPrior = null, inPlan = null] = [config, prior, plan].map((value) => childAt(value, key));
    return forbiddenChanges(
      childOf(attribute, key) ?? attribute,
      { config: inConfig, prior: inPrior, plan: inPlan },
      child,
      [...path, key],
    );
  });
}
