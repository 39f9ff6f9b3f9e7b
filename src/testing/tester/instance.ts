import type { Call } from "../../lifecycle/call/call.ts";
import { PrivateStore } from "../../lifecycle/call/private-data.ts";
import type { ResourceRequest } from "../../lifecycle/call/resource-request.ts";
import { applyResource } from "../../lifecycle/operations/resource/apply.ts";
import { importResource } from "../../lifecycle/operations/resource/import.ts";
import { readResource } from "../../lifecycle/operations/resource/read.ts";
import type { RawState } from "../../lifecycle/operations/resource/stored.ts";
import { upgradeState } from "../../lifecycle/operations/resource/upgrade.ts";
import { planResource } from "../../lifecycle/plan/plan.ts";
import { ProviderError } from "../../provider/errors.ts";
import type { ResourceDefinition } from "../../provider/resource.ts";
import type { Attribute } from "../../schema/define/attribute.ts";
import { encodeJson } from "../../values/json.ts";
import { isNull, type Value } from "../../values/value.ts";
import { type Decision, decideAction } from "../rules/action.ts";
import { incompatibilities, stateViolations } from "../rules/compatible.ts";
import { planViolations } from "../rules/plan-valid.ts";
import type { Connection } from "./connection.ts";
import { viaTerraform } from "./values.ts";

/** A value with the private data that travels beside it. */
export interface Stored {
  readonly value: Value;
  readonly notes?: Uint8Array | undefined;
}

interface Proposal extends Decision {
  readonly planned: Stored;
}

const NOTHING: Stored = { value: null };

export const rawState = (json: string): RawState => ({ json: Buffer.from(json), flatmap: new Map() });

/** One resource instance, taken through the requests that Terraform makes, in its order and under its rules. */
export class Instance {
  stored = NOTHING;
  tainted = false;
  readonly root: Attribute;

  constructor(
    readonly connection: Connection,
    readonly resource: ResourceDefinition,
  ) {
    this.root = resource.block.root;
  }

  #exchange(notes: Stored["notes"], work: (call: Call, target: ResourceRequest) => Promise<Value>) {
    return async (call: Call): Promise<Stored> => {
      const target = { resource: this.resource, privateStore: new PrivateStore(notes), meta: this.connection.meta };
      return { value: viaTerraform(this.root, await work(call, target)), notes: target.privateStore.bytes };
    };
  }

  /** Makes a request whose answer is a state. */
  async fetch(
    operation: string,
    notes: Stored["notes"],
    work: (call: Call, target: ResourceRequest) => Promise<Value>,
  ): Promise<Stored> {
    const stored = await this.connection.request(operation, this.#exchange(notes, work));
    this.connection.enforce(operation, "Provider produced invalid object", stateViolations(this.root, stored.value));
    return stored;
  }

  save(stored: Stored, tainted = this.tainted): void {
    this.stored = isNull(stored.value) ? NOTHING : stored;
    this.tainted = tainted && this.stored !== NOTHING;
  }

  /** What `stored` has become, after a stay in a state file. It saves nothing. */
  refreshed({ value, notes }: Stored = this.stored): Promise<Stored> {
    const { resource, root } = this;
    if (isNull(value)) return Promise.resolve(NOTHING);
    return this.fetch("read", notes, async (call, target) => {
      const loaded = await upgradeState(call, resource, resource.version, rawState(encodeJson(root.type, value)));
      return readResource(call, target, viaTerraform(root, loaded));
    });
  }

  /** What an import gives. It saves nothing. */
  async imported(id: string, identity: Value): Promise<Stored> {
    const stub = await this.fetch("import", undefined, (call, target) => importResource(call, target, id, identity));
    return this.fetch("import", stub.notes, async (call, target) => {
      const value = await readResource(call, target, stub.value);
      if (isNull(value)) throw new ProviderError("Cannot import non-existent remote object");
      return value;
    });
  }

  async #planOnce({ value: prior, notes }: Stored, config: Value): Promise<Proposal> {
    const { connection, root } = this;
    let requested: Decision["replacePaths"] = [];
    const request = this.#exchange(notes, async (call, target) => {
      const { plan, replace } = await planResource(call, target, prior, config);
      requested = [...replace];
      return plan;
    });
    const planned = await connection.request("plan", request);
    const decision = decideAction(root, prior, planned.value, requested);
    const violations = [...planViolations(root, { prior, config, plan: planned.value }), ...decision.violations];
    connection.enforce("plan", "Provider produced invalid plan", violations);
    return { ...decision, planned };
  }

  async plan(prior: Stored, config: Value): Promise<Proposal> {
    await this.connection.validate(config);
    if (this.tainted && !isNull(prior.value)) return { ...(await this.#planOnce(NOTHING, config)), action: "replace" };
    const first = await this.#planOnce(prior, config);
    if (first.action !== "replace") return first;
    return { ...first, planned: (await this.#planOnce({ ...first.planned, value: null }, config)).planned };
  }

  async apply(config: Value): Promise<Proposal> {
    await this.connection.validate(config);
    const prior = await this.refreshed();
    const proposal = await this.plan(prior, config);
    this.save(prior);
    if (proposal.action === "no-op") return proposal;
    if (proposal.action === "replace") await this.#commit("delete", { ...proposal.planned, value: null }, null);

    const final = await this.#planOnce(this.stored, config);
    const violations = incompatibilities(this.root, proposal.planned.value, final.planned.value);
    if (final.action === "replace") violations.push({ path: [], problem: "an update has become a replacement" });
    this.connection.enforce("plan", "Provider produced inconsistent final plan", violations);
    if (final.action !== "no-op") await this.#commit(final.action, final.planned, config);
    return proposal;
  }

  async destroy(): Promise<void> {
    this.save(await this.refreshed());
    await this.delete();
  }

  /** Destroys without a refresh first. */
  async delete(): Promise<void> {
    if (this.stored !== NOTHING) await this.#commit("delete", (await this.#planOnce(this.stored, null)).planned, null);
  }

  async #commit(operation: string, { value: plan, notes }: Stored, config: Value): Promise<void> {
    const { connection, root } = this;
    const prior = this.stored.value;
    const { result = NOTHING, errors } = await connection.attempt(
      this.#exchange(notes, (call, target) => applyResource(call, target, { prior, plan, config })),
    );
    const failed = errors.length > 0;
    if (!(failed && isNull(result.value))) this.save(result, this.tainted || (failed && isNull(prior)));
    connection.reject(operation, errors);
    const violations = [...incompatibilities(root, plan, result.value), ...stateViolations(root, result.value)];
    connection.enforce(operation, "Provider produced inconsistent result after apply", violations);
  }
}
