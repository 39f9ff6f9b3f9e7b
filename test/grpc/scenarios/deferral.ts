import { expect } from "bun:test";
import { Resource } from "../core/resource.ts";
import { planAction } from "../core/streams.ts";
import { decode, encode, UNKNOWN } from "../core/wire.ts";

const PROVIDER_CONFIG_UNKNOWN = 2;
const ABSENT_PREREQUISITE = 3;

async function readData(core, id) {
  const { block } = core.schema.dataSourceSchemas.get("lab_machine");
  const request = { typeName: "lab_machine", config: encode(block, { id }) };
  await core.call("validateDataResourceConfig", request);
  const { state, deferred } = await core.call("readDataSource", request);
  return { state: decode(block, state), deferred: deferred?.reason };
}

export const deferral = {
  async "what needs the client is deferred while the provider's configuration is unknown"(core) {
    await core.configure();
    const machine = new Resource(core, "lab_machine");
    const { state } = await machine.apply({ name: "web" });
    expect(await readData(core, "m-web")).toEqual({ state: { id: "m-web", name: "web" }, deferred: undefined });

    core.capabilities.deferralAllowed = true;
    await core.configure({ root: UNKNOWN });
    const deferred = PROVIDER_CONFIG_UNKNOWN;
    // This `read` catches everything and answers "gone".
    expect(await machine.refresh()).toMatchObject({ state, deferred });
    expect(await readData(core, "m-web")).toEqual({ state: { id: "m-web", name: UNKNOWN }, deferred });
    expect(await new Resource(core, "lab_machine").import({ id: "a/b" })).toEqual({ deferred });
    await planAction(core, "lab_restart", {});
    const { block } = core.schema.ephemeralResourceSchemas.get("lab_token");
    const opened = await core.call("openEphemeralResource", { typeName: "lab_token", config: encode(block, {}) });
    expect([decode(block, opened.result), opened.deferred.reason]).toEqual([{ value: UNKNOWN }, deferred]);
    expect((await new Resource(core, "lab_machine").plan({ name: "new" })).deferred).toBeUndefined();

    core.capabilities.deferralAllowed = false;
    await expect(machine.refresh()).rejects.toThrow("`root` in the provider block will only be known after apply");
    await core.configure({ root: UNKNOWN });
    const opening = core.call("openEphemeralResource", { typeName: "lab_token", config: encode(block, {}) });
    await expect(opening).rejects.toThrow("`root` in the provider block will only be known after apply");
  },

  async "a handler defers for a missing prerequisite, which is an error where that is not allowed"(core) {
    await core.configure();
    const machine = new Resource(core, "lab_machine");
    await expect(readData(core, "m-web")).rejects.toThrow("error: m-web does not exist yet");
    await expect(machine.plan({ name: "web", note: "later" })).rejects.toThrow("The zone is still being built");

    core.capabilities.deferralAllowed = true;
    const deferred = ABSENT_PREREQUISITE;
    expect((await readData(core, "m-web")).deferred).toBe(deferred);
    expect((await machine.import({ id: "later" })).deferred).toBe(deferred);
    const planned = await machine.plan({ name: "web", note: "later" });
    expect(planned).toMatchObject({ state: { id: UNKNOWN, name: "web", size: 1 }, deferred });
  },
};
