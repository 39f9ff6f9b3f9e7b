/** Builds the request of a step from the plan. */
import { withoutNulls } from "../../../provider/without-nulls.ts";
import { isMask } from "../../../schema/compare/masks.ts";
import { memberByKey } from "../../../schema/convert/paths.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { isPlainObject } from "../../../values/describe.ts";
import type { Path } from "../../../values/path.ts";
import type { RequestOptions } from "../../options.ts";
import { dataAt, withDataAt } from "../../place.ts";
import type { Routed } from "../blueprint.ts";
import type { Source, Step } from "../options.ts";
import { topKey } from "../route.ts";
import { isSet, type Run, type Values } from "../run.ts";
import { bodyKeys, carriedKeys, isChanging } from "./members.ts";

type Entry = readonly [place: string, value: unknown];

export class StepRequest {
  readonly #send: NonNullable<Step["send"]>;

  constructor(
    readonly run: Run,
    readonly step: Routed<Step>,
    /** All the steps of its operation. */
    readonly steps: readonly Routed<Step>[],
    /** In an update or a delete: the object as the latest read found it. */
    readonly current: Values = {},
  ) {
    const isUpdate = run.context.changes !== undefined;
    const byMethod = step.route.method === "PATCH" && isUpdate ? "merge" : "whole";
    this.#send = isUpdate || step.send === "json-patch" ? (step.send ?? byMethod) : "whole";
  }

  /** `more` are members to add to the body, by their places beside the others. */
  options(more: readonly Entry[] = []): RequestOptions {
    const address = this.run.addressOf(this.step, (source) => this.#valueOf(source));
    const keys = bodyKeys(this.run, this.step, this.steps);
    const placed = Object.entries(this.step.body ?? {});
    const { method } = this.step.route;
    if (keys.length + placed.length === 0 && (more.length === 0 || method === "DELETE")) return address;

    const members = [...keys.map((key): Entry => [key, this.#memberValue(key)]), ...more];
    const others = placed.map(([place, source]): Entry => [place, this.#placedValue(source)]);
    if (this.#send === "json-patch") {
      const headers = { "content-type": "application/json-patch+json", ...address.headers };
      return { ...address, headers, body: this.#jsonPatch(members, others), nulls: "keep" };
    }

    const body = this.#assembled(members, others);
    // Each null that is left has been put there on purpose.
    if (this.step.encoding === "form") return { ...address, form: Object(body), nulls: "keep" };
    if (this.step.encoding === "multipart") return { ...address, multipart: Object(body), nulls: "keep" };
    return { ...address, body, nulls: "keep" };
  }

  #assembled(members: readonly Entry[], others: readonly Entry[]): unknown {
    let inner: unknown = {};
    for (const [key, value] of members.filter(isSent)) {
      inner = this.run.member(key)?.key === key ? { ...Object(inner), [key]: value } : withDataAt(inner, key, value);
    }
    let body = withDataAt({}, this.step.wrap ?? "", inner);
    for (const [place, value] of others.filter(isSent)) body = withDataAt(body, place, value);
    return body;
  }

  #jsonPatch(members: readonly Entry[], others: readonly Entry[]): object[] {
    const wrap = this.step.wrap?.split(".") ?? [];
    const operation = (steps: readonly string[], value: unknown): object => {
      const path = steps.map((step) => `/${step.replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
      return value === null ? { op: "remove", path } : { op: "add", path, value };
    };
    return [
      ...members.filter(isSent).map(([key, value]) => operation([...wrap, key], value)),
      ...others.filter(isSent).map(([place, value]) => operation(place.split("."), value)),
    ];
  }

  /** For the query and the headers. An attribute is as planned, unless it names the object or is the API's. */
  #valueOf(source: Source): unknown {
    const { run } = this;
    if (typeof source !== "string")
      return "changed" in source ? this.#changedPlaces(source.changed) : run.valueOf(source);
    if (!run.member(source)?.configurable) return dataAt(this.current, source) ?? run.valueOf(source);
    if (run.blueprint.namingKeys.includes(source)) return run.valueOf(source);
    return dataAt(run.context.plan ?? run.values, source);
  }

  /** An attribute under another name is sent when and as it would be under its own. */
  #placedValue(source: Source): unknown {
    if (typeof source !== "string") return this.#valueOf(source);
    if (this.run.member(source)?.key === source) return this.#memberValue(source);
    const key = topKey(source);
    return this.run.member(key)?.configurable
      ? dataAt({ [key]: this.#memberValue(key) }, source)
      : this.#valueOf(source);
  }

  /** What is sent for an attribute. `undefined` leaves it out, and null clears it. */
  #memberValue(key: string): unknown {
    const { run } = this;
    const { changes } = run.context;
    const member = run.member(key);
    if (!member) return undefined;
    if (!member.configurable) return this.#valueOf(key) ?? undefined;
    const sendsOnlyChanges = changes !== undefined && this.#send !== "whole";
    if (sendsOnlyChanges && !isChanging(run, key)) return undefined;

    const wanted = this.#wantedValue(member);
    const hasChanged = changes?.has(key) ?? false;
    if (isSet(wanted)) {
      const value = this.step.nulls === "keep" ? wanted : withoutNulls(wanted);
      return hasChanged && this.#mayBeMerged ? withNullsOf(changes?.mergePatch[key], value) : value;
    }

    // A whole PUT clears a member by leaving it out. Every other update has to say null.
    if (hasChanged && !this.#isWholePut) return null;
    const keepsNull = wanted === null && this.step.nulls === "keep" && !member.writeOnly;
    return keepsNull ? null : undefined;
  }

  get #isWholePut(): boolean {
    return this.#send === "whole" && this.step.route.method === "PUT";
  }

  /** Whether the API may merge a member into the one that it has, and so keep the entries that are not sent as null. */
  get #mayBeMerged(): boolean {
    return this.#send === "merge" || (this.#send === "whole" && !this.#isWholePut);
  }

  /** The value that the attribute is to have. */
  #wantedValue(member: Attribute): unknown {
    const { plan, config, changes } = this.run.context;
    const { key } = member;
    if (!plan) return this.run.values[key];
    // Its form in the configuration may be the name of somebody else's object.
    if (changes && !changes.has(key) && this.run.blueprint.namingKeys.includes(key)) return this.run.values[key];

    const isLeftToApi = member.spec.computed && !isSet(config?.[key]);
    if (!isLeftToApi || changes?.has(key)) return withGapsFilled(member, plan[key], this.current[key]);
    return changes ? resendable(member, this.current[key] ?? plan[key]) : plan[key];
  }

  /** For an update mask. A map or a list changes as a whole. */
  #changedPlaces(form: "joined" | "list"): unknown {
    const { run, step } = this;
    const carried = carriedKeys(run, step, this.steps).filter((key) => isChanging(run, key));
    const renamed = new Map(Object.entries(step.body ?? {}).map(([place, source]) => [source, place]));
    const places = carried.flatMap((key) => {
      const paths = (run.context.changes ?? []).filter(({ path }) => path[0] === key);
      const inside = paths.length > 0 ? paths.map(({ path }) => objectSteps(run.resource.root, path).slice(1)) : [[]];
      return inside.map((steps) => [renamed.get(key) ?? key, ...steps].join("."));
    });
    const distinct = [...new Set(places)];
    return form === "list" ? distinct : distinct.join(",");
  }
}

const isSent = ([, value]: Entry): boolean => value !== undefined;

/** The start of a path, for as long as it leads through objects. */
function objectSteps(parent: Attribute, [step, ...rest]: Path): string[] {
  const member = parent.kind === "object" && !parent.spec.convert ? memberByKey(parent, String(step)) : undefined;
  return member ? [member.key, ...objectSteps(member, rest)] : [];
}

/** `value`, with the nulls by which a merge patch takes members out. */
function withNullsOf(patch: unknown, value: unknown): unknown {
  if (!isPlainObject(patch) || !isPlainObject(value)) return value;
  const merged = Object.entries(patch).map(([key, part]) => [
    key,
    part === null ? null : withNullsOf(part, value[key]),
  ]);
  return { ...value, ...Object.fromEntries(merged) };
}

/** A value of the API's own choosing. A secret may be only its mask or its hash, which the API would take for a new one. */
function resendable(member: Attribute, value: unknown): unknown {
  if (member.sensitive || isMask(value)) return undefined;
  if (Array.isArray(value)) return value.map((item) => resendable(member.element ?? member, item) ?? null);
  if (!isPlainObject(value)) return value ?? undefined;
  const partFor = (key: string): Attribute => member.element ?? memberByKey(member, key) ?? member;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, resendable(partFor(key), part)]));
}

/** The plan lacks the members that users have left to the API. Sent without them, the object would have them reset. */
function withGapsFilled(attribute: Attribute, planned: unknown, current: unknown): unknown {
  if (!attribute.holds.computed || attribute.spec.convert) return planned;
  const { element } = attribute;
  if (element && Array.isArray(planned) && Array.isArray(current)) {
    return planned.map((item, index) => withGapsFilled(element, item, counterpartIn(attribute, current, item, index)));
  }
  if (!isPlainObject(planned) || !isPlainObject(current)) return planned;
  if (element) {
    return Object.fromEntries(
      Object.entries(planned).map(([key, item]) => [key, withGapsFilled(element, item, current[key])]),
    );
  }

  const filled = { ...planned };
  for (const member of attribute.members.values()) {
    const { key } = member;
    if (planned[key] !== undefined) filled[key] = withGapsFilled(member, planned[key], current[key]);
    else if (member.configurable && member.spec.computed && !member.spec.resetWhenUnset)
      filled[key] = resendable(member, current[key]);
  }
  return filled;
}

/** The same element before the update: by its key, or in a plain list by its position. */
function counterpartIn(collection: Attribute, current: readonly unknown[], item: unknown, index: number): unknown {
  const key = collection.element?.members.get(collection.spec.key ?? "")?.key;
  if (key !== undefined) return current.find((other) => dataAt(other, key) === dataAt(item, key));
  return collection.kind === "list" ? current[index] : undefined;
}
