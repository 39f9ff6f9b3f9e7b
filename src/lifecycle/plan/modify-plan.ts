import type { Handler } from "../../provider/block.ts";
import { fromPlain } from "../../schema/convert/from-plain.ts";
import { pathInNames } from "../../schema/convert/paths.ts";
import { showPath } from "../../schema/convert/show.ts";
import { toPlain } from "../../schema/convert/to-plain.ts";
import { isLeftToProvider } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { equal } from "../../values/equal.ts";
import { formatPath, type Path } from "../../values/path.ts";
import { childAt, childrenOf, isNull, mapChildren, sameShape, type Value } from "../../values/value.ts";
import type { Call } from "../call/call.ts";
import { toPath } from "../call/diagnostic.ts";
import { type ResourceRequest, resourceContext } from "../call/resource-request.ts";
import { PARTIAL, takeResult } from "../result/take-result.ts";
import { isPending } from "./propose.ts";
import { noteResets } from "./reset.ts";
import { mayStandFor } from "./respell.ts";
import { withWriteOnly } from "./write-only.ts";

interface Planning {
  readonly config: Value;
  readonly prior: Value;
  readonly plan: Value;
}

export interface Planned {
  readonly plan: Value;
  readonly replace: readonly Path[];
}

type Plain = Record<string, unknown>;

/** Runs the author's `modifyPlan`, if there is one. `quiet` drops its warnings, for when they have been given. */
export async function modifyPlan(
  call: Call,
  target: ResourceRequest,
  planning: Planning,
  { quiet = false } = {},
): Promise<Planned> {
  const untouched = { plan: planning.plan, replace: [] };
  const handler = target.resource.handlers.modifyPlan;
  if (!handler) return untouched;
  return call.deferrable(
    () => run(call, target, handler, planning, quiet),
    () => untouched,
  );
}

async function run(
  call: Call,
  target: ResourceRequest,
  handler: Handler,
  planning: Planning,
  quiet: boolean,
): Promise<Planned> {
  const { config, prior, plan } = planning;
  const { block, provider } = target.resource;
  const { root } = block;
  const draft = draftOf(root, planning);
  const replace: Path[] = [];
  const requireReplace = (given: string | Path): void => {
    const path = pathInNames(root, toPath(given));
    if (path.length > 0 && path.reduce<Attribute | undefined>((at, step) => at && childOf(at, step), root)) {
      replace.push(path);
    } else {
      const detail = "This is a bug in the provider.";
      call.error(`requireReplace was given "${formatPath(path)}", which is not an attribute`, { detail });
    }
  };
  const given = {
    ...resourceContext(target),
    config: toPlain(root, config, "config"),
    state: toPlain(root, prior, "state"),
    plan: draft,
    requireReplace,
    ...(quiet && { diagnostics: call.errorsOnly }),
  };
  const returned = await call.lookUp((defer) => call.invoke(handler, { ...given, defer }, provider));

  const edited = { ...draft, ...(returned as object) };
  const modified = takeEdits(call, root, planning, edited);
  // Where the plan was unknown already, only the handler's own words show that it asked for that.
  if (!isNull(prior)) noteResets(target, fromPlain(root, edited, { allowUnknown: true, fromApi: true, report() {} }));
  for (const path of forbiddenChanges(root, { config, prior, plan }, modified, [])) {
    const name = showPath(root, path);
    const detail =
      "This is a bug in the provider. Terraform lets a plan choose only computed values that the configuration " +
      `leaves unset, so ${name} needs .computed(), or .equivalent() to hide a difference.`;
    call.error(`modifyPlan changed ${name}, which is not the provider's to choose`, { detail, path });
  }
  return { plan: modified, replace };
}

const draftOf = (root: Attribute, { plan, config }: Planning): Plain =>
  toPlain(root, withWriteOnly(root, plan, config), "planning") as Plain;

/** Only what the handler touched is converted back, and what it set back is the prior value in its exact form. */
function takeEdits(call: Call, root: Attribute, planning: Planning, edited: Plain): Value {
  const { prior, plan } = planning;
  const [original, state] = [draftOf(root, planning), toPlain(root, prior, "state") as Plain | null];
  const touched = Object.entries(edited).filter(([name, value]) => !Bun.deepEquals(value, original[name], true));
  const setBack = new Map(touched.filter(([name, value]) => state && Bun.deepEquals(value, state[name], true)));
  const data = Object.fromEntries(touched.filter(([name]) => !setBack.has(name)));
  const taken = takeResult(call, root, { handler: "modifyPlan", data, allowUnknown: true }, plan, PARTIAL);
  return mapChildren(taken, (value, name) =>
    setBack.has(childOf(root, name)?.key ?? "") ? (childAt(prior, name) ?? null) : value,
  );
}

/** The places where Terraform would reject the modified plan. */
function forbiddenChanges(
  attribute: Attribute,
  { config, prior, plan }: Planning,
  modified: Value,
  path: Path,
): Path[] {
  if (isLeftToProvider(attribute, config) || equal(attribute.type, plan, modified)) return [];
  if (equal(attribute.type, prior, modified) && mayStandFor(attribute, prior, plan)) return [];
  if (!sameShape(plan, modified) || !(attribute.holds.computed || attribute.form === "block")) return [path];
  return [...childrenOf(modified)].flatMap(([key, child]) => {
    const at = (value: Value): Value => childAt(value, key) ?? null;
    const inside = { config: at(config), prior: at(prior), plan: at(plan) };
    return forbiddenChanges(childOf(attribute, key) ?? attribute, inside, child, [...path, key]);
  });
}

/** The plan of an update with the values of `kept` where it is still pending: what is left is the real change. */
export function withoutPending(plan: Value, kept: Value | undefined): Value {
  if (kept === undefined) return plan;
  return isPending(plan) ? kept : mapChildren(plan, (child, key) => withoutPending(child, childAt(kept, key)));
}

/** Two revisions of `base` as one: the first where it made a change, and otherwise the second. */
export function mergePlans(attribute: Attribute, base: Value, [first, second]: readonly [Value, Value]): Value {
  if (equal(attribute.type, base, first)) return second;
  if (!sameShape(base, first) || !sameShape(base, second)) return first;
  return mapChildren(first, (child, key) =>
    mergePlans(childOf(attribute, key) ?? attribute, childAt(base, key) ?? null, [child, childAt(second, key) ?? null]),
  );
}
