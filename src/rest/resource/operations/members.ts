/** Which attributes each step carries, and so when it runs. It goes by the final schema, which may have been refined. */
import { placedBy, type Routed } from "../blueprint.ts";
import { isTrigger, triggersOf } from "../objects/attributes.ts";
import type { Step } from "../options.ts";
import { topKey } from "../route.ts";
import { isSet, type Run, type Values } from "../run.ts";

type Steps = readonly Routed<Step>[];

/** A step that places `limits.max` carries the attribute `limits`. */
const placedKeys = (step: Step): string[] => placedBy(step).map(topKey);

/** Whether the update changes this attribute. A write-only one is taken to change, unless a trigger says otherwise. */
export function isChanging(run: Run, key: string): boolean {
  const { changes, plan = {} } = run.context;
  if (changes?.has(key)) return true;
  if (!run.member(key)?.holds.writeOnly || !isSet(plan[key])) return false;
  const trigger = triggersOf(run.resource.root).get(key);
  return trigger === undefined || Boolean(changes?.has(trigger));
}

const hasBody = ({ route }: Routed<Step>): boolean => route.method !== "GET" && route.method !== "DELETE";

/** Whether a step without `members` carries all that no other step does. An action must not be sent the object's secrets. */
function carriesTheRest({ blueprint }: Run, step: Routed<Step>, steps: Steps): boolean {
  if (steps === blueprint.delete || !hasBody(step)) return false;
  if (step.route.method !== "POST") return true;

  // A POST beside the main write is an action, such as `start`.
  const writes = steps.filter((other) => hasBody(other) && !other.members);
  const main = steps === blueprint.create ? makingStep(steps) : (writes.find(isPutOrPatch) ?? writes[0]);
  return step === main;
}

const isPutOrPatch = ({ route }: Routed<Step>): boolean => route.method === "PUT" || route.method === "PATCH";

/** The step of a create that makes the object. Those before it only fetch or prepare what it needs. */
export const makingStep = (steps: Steps): Routed<Step> | undefined =>
  steps.find((step) => step.route.method !== "GET" && step.at !== false) ?? steps.at(-1);

/** The attributes that go into a step's body under their own keys. `steps` are all those of its operation. */
export function bodyKeys(run: Run, step: Routed<Step>, steps: Steps): string[] {
  if (step.members) return step.members.filter((key) => run.member(key));
  if (!carriesTheRest(run, step, steps)) return [];

  const others = steps.filter((other) => other !== step && other.members);
  const elsewhere = new Set([
    ...placedBy(step),
    ...others.flatMap((other) => [...(other.members ?? []), ...placedKeys(other)]),
  ]);
  const { unsentKeys, namingKeys } = run.blueprint;
  // A name that is in the URL goes into the body only to rename or move the object.
  const isOutside = (key: string): boolean =>
    unsentKeys.has(key) && !(namingKeys.includes(key) && run.context.changes?.has(key));
  return run.members
    .filter(({ key, configurable }) => configurable && !isTrigger(run.resource.root, key))
    .map(({ key }) => key)
    .filter((key) => !elsewhere.has(key) && !isOutside(key));
}

/** The attributes that users set and that reach the API through this step. */
export function carriedKeys(run: Run, step: Routed<Step>, steps: Steps): string[] {
  const keys = new Set([...bodyKeys(run, step, steps), ...placedKeys(step)]);
  return [...keys].filter((key) => run.member(key)?.configurable);
}

/** Whether a step runs: if `counts` holds for an attribute that it waits for. One that waits for none always does. */
export function isDue(run: Run, step: Routed<Step>, steps: Steps, counts: (key: string) => boolean): boolean {
  const keys = step.when ?? carriedKeys(run, step, steps);
  return keys.length === 0 || keys.some(counts);
}

/** For a create or a delete. A false in `when` switches the step off, unless the step is there to send it. */
export function isDueFor(run: Run, step: Routed<Step>, steps: Steps, values: Values): boolean {
  const carried = carriedKeys(run, step, steps);
  return isDue(run, step, steps, (key) => isSet(values[key]) && (values[key] !== false || carried.includes(key)));
}
