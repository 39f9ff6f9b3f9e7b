import { expect } from "bun:test";
import { defineProvider, UNKNOWN } from "terrabun";
import { Call } from "../../src/lifecycle/call/call.ts";
import { PrivateStore } from "../../src/lifecycle/call/private-data.ts";
import { Session } from "../../src/lifecycle/call/session.ts";
import { applyResource } from "../../src/lifecycle/operations/resource/apply.ts";
import { readResource } from "../../src/lifecycle/operations/resource/read.ts";
import { planResource } from "../../src/lifecycle/plan/plan.ts";
import { Router } from "../../src/mux/router.ts";
import { fromPlain } from "../../src/schema/convert/from-plain.ts";
import { fillAbsent } from "../../src/schema/convert/unset-and-empty.ts";
import { childOf } from "../../src/schema/define/attribute.ts";
import { decideAction } from "../../src/testing/rules/action.ts";
import { incompatibilities, stateViolations } from "../../src/testing/rules/compatible.ts";
import { planViolations } from "../../src/testing/rules/plan-valid.ts";
import { decodeMsgpack } from "../../src/values/msgpack/decode.ts";
import { encodeMsgpack } from "../../src/values/msgpack/encode.ts";
import { isList, mapChildren, type Value } from "../../src/values/value.ts";
import { Later } from "./values.ts";

export const random = defineProvider({ address: "example.com/test/rand", schema: {} });

/** Plays Terraform's part for one resource, and holds every answer to Terraform's rules. */
export class Core {
  state: Value = null;
  /** The private data in state, and that of the last answer. */
  #notes: Uint8Array | undefined;
  #answered: Uint8Array | undefined;
  /** Once this is an array, warnings are allowed, and are gathered in it. */
  warnings: object[] | undefined;
  readonly resource;
  readonly root;

  /** `reorder` stands for Terraform's own order of a set, which no provider can foresee. */
  constructor(
    options: { name: string },
    readonly reorder = (items: readonly Value[]) => items.toReversed(),
  ) {
    this.resource = new Router(random.module([random.resource(options)])).find("resource", `rand_${options.name}`);
    this.root = this.resource.block.root;
  }

  #known(item: unknown, known = true): unknown {
    if (item instanceof Later) return known ? item.value : UNKNOWN;
    if (Array.isArray(item)) return item.map((inner) => this.#known(inner, known));
    if (typeof item !== "object" || item === null) return item;
    return Object.fromEntries(Object.entries(item).map(([key, inner]) => [key, this.#known(inner, known)]));
  }

  /** Plain data as a configuration. A `Later` is unknown unless `known`. */
  config(data: unknown, known = true): Value {
    const report = (path, problem) => expect.unreachable(`${path}: ${problem}`);
    return this.#send(
      fillAbsent(this.root, fromPlain(this.root, this.#known(data, known), { allowUnknown: true, report })),
    );
  }

  async plan(config: Value, prior = this.state) {
    const { plan: planned, replace } = await this.call(planResource, prior, config);
    const plan = this.#send(planned);
    const { action, violations } = decideAction(this.root, prior, plan, replace);
    expect([...planViolations(this.root, { prior, config, plan }), ...violations]).toEqual([]);
    return { plan, action };
  }

  /** Plans, plans again once everything is known, and applies. Gives the action that was first planned. */
  async apply(data: unknown, patient = false): Promise<string> {
    const [draft, config] = [this.config(data, false), this.config(data)];
    const first = await this.plan(draft);
    if (first.action === "no-op") return first.action;
    const replacing = first.action === "replace";
    const prior = replacing ? null : this.state;
    const saved = replacing ? await this.plan(draft, null) : first;
    const { plan, action } = await this.plan(config, prior);
    // Terraform stops there, and the user plans again.
    if (saved.action === "update" && action === "replace" && patient) return this.apply(this.#known(data));
    expect(saved.action === "update" ? ["update", "no-op"] : ["create"]).toContain(action);
    expect(incompatibilities(this.root, saved.plan, plan)).toEqual([]);
    if (action === "no-op") return first.action;

    this.keep(await this.call(applyResource, { prior, plan, config }));
    expect(incompatibilities(this.root, plan, this.state)).toEqual([]);
    return first.action;
  }

  async refresh(): Promise<void> {
    this.keep(await this.call(readResource, this.state));
  }

  /** Runs one step of the lifecycle, which must report nothing. */
  async call(step, ...values: unknown[]) {
    const { result, diagnostics } = await this.attempt(step, ...values);
    const isAllowed = ({ severity }) => severity === "warning" && this.warnings !== undefined;
    expect(diagnostics.filter((diagnostic) => !isAllowed(diagnostic))).toEqual([]);
    this.warnings?.push(...diagnostics);
    return result;
  }

  /** Drops the private data, which an import does not have. */
  forget(): void {
    this.#notes = undefined;
  }

  async attempt(step, ...values: unknown[]) {
    const capabilities = { deferralAllowed: false, writeOnlyAttributesAllowed: true };
    const call = new Call(new Session(), capabilities, () => ({}));
    const managed = {
      resource: this.resource,
      privateStore: new PrivateStore(step === applyResource ? this.#answered : this.#notes),
    };
    const result = await call.run(() => step(call, managed, ...values));
    this.#answered = managed.privateStore.bytes;
    return { result, diagnostics: call.takeDiagnostics() };
  }

  /** Stores a state, with the private data of the last answer. */
  keep(state: Value): void {
    this.state = this.#send(state);
    this.#notes = this.#answered;
    expect(stateViolations(this.root, this.state)).toEqual([]);
  }

  #send(value: Value): Value {
    const reordered = (attribute, part: Value): Value => {
      const inner = mapChildren(part, (child, key) => reordered(childOf(attribute, key), child));
      return attribute.kind === "set" && isList(inner) ? this.reorder(inner) : inner;
    };
    return reordered(this.root, decodeMsgpack(this.root.type, encodeMsgpack(this.root.type, value)));
  }
}
