import { expect } from "bun:test";
import { decode, describe, encode, identityBlock, isWhollyKnown, UNKNOWN } from "./wire.ts";

const NOTHING = { state: null, identity: null, private: new Uint8Array() };

/** One managed resource, taken through Terraform's sequences of calls and held to its rules. */
export class Resource {
  /** What Terraform's state file would hold. */
  stored = NOTHING;
  readonly block;
  readonly #identityBlock;

  constructor(
    readonly core,
    readonly typeName: string,
  ) {
    this.block = core.schema.resourceSchemas.get(typeName).block;
    this.#identityBlock = identityBlock(core.identities.get(typeName));
  }

  #send = (value) => encode(this.block, value);
  #sendIdentity = (identity) => (identity ? { identityData: encode(this.#identityBlock, identity) } : undefined);

  /** Decodes an object and its identity. No state that a provider returns may hold a write-only value. */
  receive(state, identity, privateBytes?) {
    const value = decode(this.block, state);
    for (const { name, writeOnly } of this.block.attributes) {
      if (writeOnly) expect(value?.[name] ?? null, `${name} is write-only`).toBeNull();
    }
    return { state: value, identity: decode(this.#identityBlock, identity?.identityData), private: privateBytes };
  }

  #store(...message) {
    const received = this.receive(...message);
    expect(isWhollyKnown([received.state, received.identity]), "stored values are known").toBeTrue();
    expect(received.identity === null, "an object has an identity").toBe(received.state === null);
    this.stored = received;
  }

  async refresh() {
    const { typeName, core, stored } = this;
    const json = JSON.stringify(stored.state, (_, item) => (typeof item === "bigint" ? JSON.rawJSON(`${item}`) : item));
    const { version } = core.schema.resourceSchemas.get(typeName);
    const rawState = { json: Buffer.from(json), flatmap: new Map() };
    const { upgradedState } = await core.call("upgradeResourceState", { typeName, version, rawState });
    return this.#read(upgradedState);
  }

  async #read(currentState) {
    const { typeName, stored } = this;
    const currentIdentity = this.#sendIdentity(stored.identity);
    const read = await this.core.call("readResource", {
      typeName,
      currentState,
      currentIdentity,
      private: stored.private,
    });
    this.#store(read.newState, read.newIdentity, read.private);
    return { ...this.stored, deferred: read.deferred?.reason };
  }

  /** A null configuration plans a destroy. */
  async plan(written) {
    const { typeName, core, stored } = this;
    const config = this.#send(written);
    if (written) await core.call("validateResourceConfig", { typeName, config });
    const kept = this.block.attributes
      .filter(({ computed }) => computed)
      .map(({ name }) => [name, stored.state?.[name] ?? null]);
    const response = await core.call("planResourceChange", {
      typeName,
      config,
      priorState: this.#send(stored.state),
      proposedNewState: this.#send(written && { ...Object.fromEntries(kept), ...written }),
      priorPrivate: stored.private,
      priorIdentity: this.#sendIdentity(stored.identity),
    });
    const planned = this.receive(response.plannedState, response.plannedIdentity, response.plannedPrivate);
    const replace = response.requiresReplace.map(({ steps }) => steps[0].attributeName);
    if (!written) expect(planned.state, "a destroy plans null").toBeNull();
    expect(isWhollyKnown(planned.identity), "Terraform cannot show a plan whose identity holds an unknown").toBeTrue();
    for (const { name, writeOnly, computed } of written && !response.deferred ? this.block.attributes : []) {
      if (writeOnly || (computed && written[name] === undefined)) continue;
      expect(planned.state[name], `the plan keeps the configured ${name}`).toEqual(written[name] ?? null);
    }
    return { ...planned, replace, deferred: response.deferred?.reason };
  }

  /** Plans and applies. What comes with an error is stored too, and then the error is thrown. */
  async apply(written) {
    const planned = await this.plan(written);
    const response = await this.core.attempt("applyResourceChange", {
      typeName: this.typeName,
      config: this.#send(written),
      priorState: this.#send(this.stored.state),
      plannedState: this.#send(planned.state),
      plannedPrivate: planned.private,
      plannedIdentity: this.#sendIdentity(planned.identity),
    });
    const failed = describe(response.diagnostics).some((line) => line.startsWith("error"));
    if (!failed || decode(this.block, response.newState))
      this.#store(response.newState, response.newIdentity, response.private);
    this.core.accept(response);

    const known = Object.entries(planned.state ?? {}).filter(([, value]) => !Bun.deepEquals(value, UNKNOWN));
    if (written) expect(this.stored.state, "the result keeps the plan").toMatchObject(Object.fromEntries(known));
    else expect(this.stored.state, "a delete returns null").toBeNull();
    return this.stored;
  }

  async import({ id = "", identity = null }) {
    const { typeName } = this;
    const response = await this.core.call("importResourceState", {
      typeName,
      id,
      identity: this.#sendIdentity(identity),
    });
    // Terraform would refresh whatever came with a deferral.
    expect(response.importedResources.map((one) => one.typeName)).toEqual(response.deferred ? [] : [typeName]);
    if (response.deferred) return { deferred: response.deferred.reason };
    const [stub] = response.importedResources;
    this.#store(stub.state, stub.identity, stub.private);
    return this.#read(stub.state);
  }

  async move(source) {
    const moved = await this.core.call("moveResourceState", { ...source, targetTypeName: this.typeName });
    this.#store(moved.targetState, moved.targetIdentity, moved.targetPrivate);
    return this.stored;
  }

  async generateConfig(state = this.stored.state) {
    const { config } = await this.core.call("generateResourceConfig", {
      typeName: this.typeName,
      state: this.#send(state),
    });
    const generated = decode(this.block, config);
    // Terraform goes on to validate and plan it.
    await this.core.call("validateResourceConfig", { typeName: this.typeName, config });
    return generated;
  }
}
