/** The id that the API has chosen tells an object from its namesakes, and from a later one with its name. */
import type { Attribute } from "../../../schema/define/attribute.ts";
import { stepsOf } from "../blueprint.ts";
import { attributesIn } from "../route.ts";
import type { Run } from "../run.ts";

const idsBySchema = new WeakMap<Attribute, Attribute | undefined>();

/** The attribute that holds it, if any. */
export function idOf(run: Run): Attribute | undefined {
  const { root } = run.resource;
  if (!idsBySchema.has(root)) idsBySchema.set(root, findId(run));
  return idsBySchema.get(root);
}

function findId({ blueprint, members }: Run): Attribute | undefined {
  const chosenByApi = members.filter(
    ({ configurable, element, members }) => !configurable && !element && members.size === 0,
  );
  const calledId = chosenByApi.find(({ key, path }) => key === "id" || path[0] === "id");
  if (calledId) return calledId;

  // A write goes to the object's own id, which ends its path, unless that is a name which may change.
  const stable = chosenByApi.filter(({ spec }) => spec.stable && !spec.stable.unless);
  const writes = [...stepsOf(blueprint.delete), ...stepsOf(blueprint.update)];
  const inPaths = writes.map(({ route }) => attributesIn(route).at(-1));
  return stable.find(({ key }) => inPaths.includes(key)) ?? stable.find(({ key }) => /^(?:[ug]?uid|_id)$/i.test(key));
}

/** Whether another id means another object. An update may change one that is not stable, or that it has left unknown. */
export function isIdFixed(run: Run): boolean {
  const id = idOf(run);
  if (!id?.spec.stable || id.spec.stable.usually) return false;
  const { changes, plan } = run.context;
  return changes === undefined || plan?.[id.key] !== undefined;
}
