import { expect } from "bun:test";
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { ProviderDefinition } from "../../../src/protocol/generated/tfplugin6.ts";
import { StateStore } from "../core/state-store.ts";

async function storeOf(core, chunkSize?) {
  await core.configure();
  const store = new StateStore(core, "lab_folder");
  store.chunkSize = chunkSize ?? store.chunkSize;
  await store.configure({ path: join(core.root, "states") });
  return store;
}

export const stateStores = {
  async "a state of any size goes both ways in chunks"(core) {
    const small = await storeOf(core, 4);
    expect(await small.read("default")).toBeNull();
    for (const state of ["1", "1234", "12345", "é".repeat(100)]) {
      await small.write("default", state);
      expect(String(await small.read("default"))).toBe(state);
    }
    const usual = await storeOf(core);
    const large = randomBytes((8 << 20) + 1);
    await usual.write("default", large);
    expect(large.equals(await usual.read("default"))).toBeTrue();
    expect((await storeOf(core, 1 << 30)).chunkSize).toBe(128 << 20);
  },

  async "workspaces are kept apart, listed, locked and deleted"(core) {
    const store = await storeOf(core);
    expect(await store.workspaces()).toEqual([]);
    const lock = await store.lock("prod", "apply");
    expect(lock).toBe("lock-for-apply");
    await expect(store.lock("prod", "plan")).rejects.toThrow("prod is locked");
    await store.write("prod", "one");
    await store.write("test", "two");
    await expect(store.unlock("prod", "other")).rejects.toThrow("Another run holds the lock");
    await store.unlock("prod", lock);
    expect(await store.lock("prod", "plan")).toBe("lock-for-plan");
    expect(await store.workspaces()).toEqual(["prod", "test"]);
    await store.delete("test");
    expect([await store.workspaces(), String(await store.read("prod"))]).toEqual([["prod"], "one"]);
  },

  async "a write that does not arrive whole leaves the stored state untouched"(core) {
    const store = await storeOf(core, 4);
    await store.write("default", "the good state");
    const [first, second, third] = store.chunks("default", Buffer.from("a newer one"));
    const broken = [
      [],
      [first],
      [first, second],
      [first, third],
      [first, third, second],
      [second, third],
      [first, second, third, third],
    ];
    for (const chunks of broken) {
      await expect(core.call("writeStateBytes", chunks)).rejects.toThrow("The stored state is untouched");
    }

    // Terraform is killed in mid-write.
    const cut = Promise.withResolvers();
    const stream = core.plugin.connection.client.makeClientStreamRequest(
      "/tfplugin6.Provider/WriteStateBytes",
      (chunk) => Buffer.from(ProviderDefinition.methods.writeStateBytes.requestType.encode(chunk).finish()),
      (bytes) => bytes,
      cut.resolve,
    );
    await new Promise((sent) => stream.write(first, sent));
    await store.workspaces();
    stream.cancel();
    expect((await cut.promise).message).toContain("CANCELLED");

    expect(String(await store.read("default"))).toBe("the good state");
    expect(core.events).toEqual(["writing default"]);
  },

  async "a stop does not reach a write in flight"(core) {
    const store = await storeOf(core);
    const writing = store.write("slow", "all of it");
    await core.until("writing slow");
    await core.call("stopProvider");
    await Bun.write(join(core.root, "go"), "");
    await writing;
    expect(String(await store.read("slow"))).toBe("all of it");
  },

  async "a read that swallows a stop never passes for an empty state"(core) {
    const store = await storeOf(core);
    const reading = store.read("careless").then(String, ({ message }) => message);
    await core.until("reading careless");
    await core.call("stopProvider");
    expect(await reading).toContain("Interrupted");
  },

  async "a store that is misconfigured, or whose read returns nothing, never passes for an empty one"(core) {
    await core.configure();
    const store = new StateStore(core, "lab_folder");
    await expect(store.configure({ path: "" })).rejects.toThrow("error at path: Invalid value");
    await expect(store.read("default")).rejects.toThrow("The state store lab_folder is not configured");
    await store.configure({ path: core.root });
    await expect(store.read("forgetful")).rejects.toThrow("null if there is no state, found undefined");
  },
};
