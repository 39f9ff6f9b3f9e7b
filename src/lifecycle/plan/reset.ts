/**
 * An optional computed attribute is *reset* when the API is to choose its value again. Terraform tells a provider
 * neither what was configured before nor why a planned value is unknown, so private data carries both.
 */
import { isChosen } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { valueKey } from "../../values/equal.ts";
import { UNKNOWN } from "../../values/unknown.ts";
import { childAt, isUnknown, mapChildren, type Value } from "../../values/value.ts";
import type { PrivateStore } from "../call/private-data.ts";
import type { ResourceRequest } from "../call/resource-request.ts";
import { isPending, propose } from "./propose.ts";

/** The places of the `.resetWhenUnset()` attributes that the last apply's configuration set. */
const CONFIGURED = ".configured";
/** From a plan to its apply: the places that it resets. */
const RESET = ".reset";

/** Maps each optional computed value. Its place is text that names it in any plan: a keyed element goes by its key. */
function mapPlaces(
  attribute: Attribute,
  value: Value,
  change: (value: Value, place: string, attribute: Attribute) => Value,
  place = "",
): Value {
  const { holds, spec, kind, element, configurable } = attribute;
  if (!holds.computed || !configurable || (kind === "set" && spec.key === undefined)) return value;
  const key = spec.key === undefined ? undefined : element?.members.get(spec.key);
  return mapChildren(spec.computed ? change(value, place, attribute) : value, (child, at) => {
    const step = key ? valueKey(key.type, propose(key, childAt(child, spec.key ?? "") ?? null)) : at;
    return mapPlaces(childOf(attribute, at) ?? attribute, child, change, `${place}/${JSON.stringify(step)}`);
  });
}

function placesWhere(root: Attribute, whole: Value, test: (value: Value, attribute: Attribute) => boolean): string[] {
  const places: string[] = [];
  mapPlaces(root, whole, (value, place, attribute) => {
    if (test(value, attribute)) places.push(place);
    return value;
  });
  return places;
}

const placesIn = (store: PrivateStore, key: string): Set<unknown> => new Set([store.get(key) ?? []].flat());

const keep = (store: PrivateStore, key: string, places: readonly string[]): void =>
  store.set(key, places.length > 0 ? places : undefined);

/** After an apply: notes what its configuration set, and forgets what it reset. */
export function recordConfigured({ resource, privateStore }: ResourceRequest, config: Value): void {
  const { root } = resource.block;
  const isSet = (value: Value, attribute: Attribute): boolean =>
    Boolean(attribute.spec.resetWhenUnset) && isChosen(attribute, value);
  keep(privateStore, CONFIGURED, root.holds.reset ? placesWhere(root, config, isSet) : []);
  keep(privateStore, RESET, []);
}

/** The proposal with an unknown, which is a change, for each value that has been taken out of the configuration. */
export function resetUnset({ resource, privateStore }: ResourceRequest, proposed: Value): Value {
  const { root } = resource.block;
  keep(privateStore, RESET, []);
  if (!root.holds.reset) return proposed;
  const configured = placesIn(privateStore, CONFIGURED);
  const reset = mapPlaces(root, proposed, (value, place, { spec }) =>
    spec.resetWhenUnset && isPending(value) && configured.has(place) ? UNKNOWN : value,
  );
  noteResets({ resource, privateStore }, reset);
  return reset;
}

/** Notes each optional computed value that was made `UNKNOWN` on purpose: by the above, or by `modifyPlan`. */
export function noteResets({ resource, privateStore }: ResourceRequest, plan: Value): void {
  const places = placesWhere(resource.block.root, plan, (value) => value === UNKNOWN);
  keep(
    privateStore,
    RESET,
    [...new Set([...placesIn(privateStore, RESET), ...places])].map((place) => String(place)),
  );
}

/** At apply: the plan with null for what it resets, as `changes` shows that. */
export function withResets({ resource, privateStore }: ResourceRequest, plan: Value): Value {
  const reset = placesIn(privateStore, RESET);
  return mapPlaces(resource.block.root, plan, (value, place) => (isUnknown(value) && reset.has(place) ? null : value));
}
