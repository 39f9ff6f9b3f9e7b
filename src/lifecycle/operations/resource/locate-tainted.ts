/**
 * When Terraform replaces a tainted object, it gives `delete` no private data. Under `rewrites` the state may then say
 * `web` where the API says `web-1`, and `web` may be somebody else's. So the object is read again before it is deleted.
 */
import { aboutAnotherObject, isNotFound, ProviderError } from "../../../provider/errors.ts";
import { namingAttributes, type ResourceDefinition } from "../../../provider/resource.ts";
import { alike } from "../../../schema/compare/compare.ts";
import { REPLY } from "../../../schema/compare/comparison.ts";
import { fromPlain } from "../../../schema/convert/from-plain.ts";
import { toPlain } from "../../../schema/convert/to-plain.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { childAt, isNull, type Value } from "../../../values/value.ts";
import type { Call } from "../../call/call.ts";
import type { ResourceRequest } from "../../call/resource-request.ts";
import { Reconciler } from "../../result/reconcile.ts";
import { History } from "../../result/rewrites/history.ts";
import { RewriteJudge } from "../../result/rewrites/judge.ts";
import { isRoundTripped } from "../../result/rewrites/meaning.ts";
import { WHOLE } from "../../result/take-result.ts";
import { callRead } from "./read.ts";
import { listAll } from "./read-all.ts";
import { missingName } from "./unnamed.ts";

/** The state to delete by. It throws unless that is sure to name this very object. */
export async function locateTainted(call: Call, target: ResourceRequest, state: Value): Promise<Value> {
  const { resource } = target;
  const { root } = resource.block;
  const given = (data: unknown): Value => fromPlain(root, data, { fromApi: true, report() {} });

  const data = await callRead(call, target, state, toPlain(root, state, "state")).catch((error: unknown) => {
    if (aboutAnotherObject.has(Object(error))) return null;
    if (isNotFound(error) && missingName(resource, state, error) === undefined) return null;
    throw error;
  });
  const found = given(data);
  if (!isNull(found) && (hasSameId(resource, state, found) ?? looksTheSame(root, state, found))) return state;

  const listed = resource.handlers.readAll ? [...(await listAll(call, resource, state)).values()] : [];
  const own = listed.map(given).find((item) => hasSameId(resource, state, item));
  if (own !== undefined) return new Reconciler(WHOLE).reconcile(root, own, state, []);

  throw new ProviderError("The object to delete cannot be found for certain", {
    detail:
      "The values in state lead to no object, or to one that may be another. The API may " +
      "keep its name in another form, which Terraform does not tell the provider when it replaces a tainted object. " +
      "Nothing was deleted.\n\nRun `terraform untaint` on it, and then apply with -replace.",
  });
}

/** Whether the ids that the API chose are the same, or `undefined` if there are none to compare. */
function hasSameId(resource: ResourceDefinition, state: Value, found: Value): boolean | undefined {
  let same: boolean | undefined;
  for (const name of new Set(["id", ...namingAttributes(resource)])) {
    const attribute = resource.block.root.members.get(name);
    const ours = childAt(state, name) ?? null;
    const theirs = childAt(found, name) ?? null;
    if (!attribute || attribute.configurable || isNull(ours) || isNull(theirs)) continue;
    if (!alike(attribute, ours, theirs, REPLY)) return false;
    same = true;
  }
  return same;
}

/** Whether each configured or stable value is as in state, but for case, space, order, additions and masks. */
function looksTheSame(root: Attribute, state: Value, found: Value): boolean {
  const whole = new Reconciler(WHOLE).reconcile(root, found, state, []);
  const judge = new RewriteJudge();
  for (const [name, attribute] of root.members) {
    const isFixed = attribute.spec.stable && !attribute.spec.stable.usually;
    if (!isRoundTripped(attribute) && !isFixed) continue;
    judge.judge({
      attribute,
      owner: attribute,
      path: [name],
      planned: childAt(state, name) ?? null,
      found: childAt(whole, name) ?? null,
      config: undefined,
      history: History.NONE,
      replaces: false,
    });
  }
  return judge.mismatches.length === 0;
}
