import { expect } from "bun:test";
import { encode } from "./wire.ts";

/** A `state_store` block, used as Terraform's backend would use it. */
export class StateStore {
  chunkSize = 8 << 20;

  constructor(
    readonly core,
    readonly typeName: string,
  ) {}

  async configure(written) {
    const { core, typeName, chunkSize } = this;
    const config = encode(core.schema.stateStoreSchemas.get(typeName).block, written);
    await core.call("validateStateStoreConfig", { typeName, config });
    const response = await core.attempt("configureStateStore", { typeName, config, capabilities: { chunkSize } });
    expect(response.capabilities, "Terraform crashes without capabilities").toBeDefined();
    this.chunkSize = core.accept(response).capabilities.chunkSize;
    expect(this.chunkSize).toBeWithin(1, (128 << 20) + 1);
  }

  /** The state, or null if there is none yet. */
  async read(stateId) {
    const chunks = await Array.fromAsync(this.core.stream("readStateBytes", { typeName: this.typeName, stateId }));
    const state = Buffer.concat(chunks.map((chunk) => this.core.accept(chunk).bytes));
    const layout = ({ bytes, totalLength, range }) => ({ length: bytes.length, totalLength, range });
    expect(chunks.map(layout), "chunks have the agreed size").toEqual(this.chunks(stateId, state).map(layout));
    return state.length > 0 ? state : null;
  }

  chunks(stateId, state) {
    return Array.from({ length: Math.ceil(state.length / this.chunkSize) }, (_, index) => {
      const start = index * this.chunkSize;
      const bytes = Buffer.from(state.subarray(start, start + this.chunkSize));
      const meta = index === 0 ? { typeName: this.typeName, stateId } : undefined;
      return { meta, bytes, totalLength: state.length, range: { start, end: start + bytes.length - 1 } };
    });
  }

  write(stateId, state) {
    return this.core.call("writeStateBytes", this.chunks(stateId, Buffer.from(state)));
  }

  async lock(stateId, operation) {
    return (await this.core.call("lockState", { typeName: this.typeName, stateId, operation })).lockId;
  }

  unlock(stateId, lockId) {
    return this.core.call("unlockState", { typeName: this.typeName, stateId, lockId });
  }

  async workspaces() {
    return (await this.core.call("getStates", { typeName: this.typeName })).stateIds.sort();
  }

  delete(stateId) {
    return this.core.call("deleteState", { typeName: this.typeName, stateId });
  }
}
