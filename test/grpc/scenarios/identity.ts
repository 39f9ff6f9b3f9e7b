import { expect } from "bun:test";
import { Resource } from "../core/resource.ts";
import { decodeValue, rawState, UNKNOWN } from "../core/wire.ts";

const WEB = { zone: "north", id: "m-web" };

export const identity = {
  async "an identity follows its object through create, read, update and destroy"(core) {
    const { version, identityAttributes } = core.identities.get("lab_machine");
    expect(version).toBe(2);
    expect(identityAttributes).toMatchObject([
      { name: "zone", requiredForImport: false, optionalForImport: true },
      { name: "id", requiredForImport: true, optionalForImport: false },
    ]);
    await core.configure();
    const machine = new Resource(core, "lab_machine");
    expect((await machine.plan({ name: "web" })).identity).toBeNull();
    expect((await machine.apply({ name: "web", password_wo: "hunter22" })).identity).toEqual(WEB);
    expect((await machine.refresh()).identity).toEqual(WEB);
    expect((await machine.apply({ name: "web", size: 2 })).identity).toEqual(WEB);
    expect((await machine.plan({ name: "web", zone: "south" })).replace).toEqual(["zone"]);
    expect((await machine.plan(null)).identity).toEqual(WEB);
    expect((await machine.apply(null)).identity).toBeNull();

    const badge = new Resource(core, "lab_badge");
    await badge.apply({ text: "a" });
    const update = await badge.plan({ text: "b" });
    expect([update.state.number, `${update.identity.number}`]).toEqual([UNKNOWN, "9007199254740993"]);
  },

  async "import works by identity and by id"(core) {
    await core.configure();
    const { state } = await new Resource(core, "lab_machine").apply({ name: "web" });
    for (const request of [{ identity: WEB }, { identity: { id: "m-web" } }, { id: "north/m-web" }]) {
      expect(await new Resource(core, "lab_machine").import(request)).toMatchObject({ state, identity: WEB });
    }
    expect(core.events.slice(1)).toEqual(["import null", "import null", "import north/m-web"]);
    expect((await new Resource(core, "lab_machine").import({ identity: { id: "m-none" } })).state).toBeNull();

    const badge = new Resource(core, "lab_badge");
    expect((await badge.import({ identity: { number: 7 } })).state).toEqual({ number: 7, text: "imported" });
    await expect(badge.import({ identity: { number: 1.5 } })).rejects.toThrow("number is invalid. Must be a whole");
    await expect(badge.import({ identity: { number: null } })).rejects.toThrow(
      "number is invalid. A value is required",
    );
    await expect(badge.import({ id: "7" })).rejects.toThrow("lab_badge cannot be imported by id");
  },

  async "a stored identity is upgraded step by step, and a move derives one"(core) {
    const upgrade = async (version, stored) => {
      const request = { typeName: "lab_machine", version, rawIdentity: rawState(stored) };
      return decodeValue((await core.call("upgradeResourceIdentity", request)).upgradedIdentity.identityData);
    };
    expect(await upgrade(0, { region: "north", id: "m-web" })).toEqual(WEB);
    expect(await upgrade(1, { path: "north/m-web" })).toEqual(WEB);
    await expect(upgrade(3, WEB)).rejects.toThrow("The identity was written by a newer provider");

    const sourceState = rawState({ id: "m-web", label: "web", password_wo: "hunter22" });
    const moved = await new Resource(core, "lab_machine").move({ sourceTypeName: "old_machine", sourceState });
    expect(moved).toMatchObject({ state: { name: "web" }, identity: WEB });
  },

  async "a generated configuration has only what users should write, and plans no change"(core) {
    await core.configure();
    const machine = new Resource(core, "lab_machine");
    const { state } = await machine.apply({ name: "web", size: 4 });
    const written = (config) => Object.fromEntries(Object.entries(config).filter(([, value]) => value !== null));
    const generated = written(await machine.generateConfig());
    expect(generated).toEqual({ name: "web", size: 4 });
    expect((await machine.plan(generated)).state).toEqual(state);

    const old = { ...state, name: "", note: "", flavour: "large", serial: { port: 1 } };
    expect(written(await machine.generateConfig(old))).toEqual({
      name: "",
      size: 4,
      note: "",
      flavour: "large",
      serial: { port: 1 },
    });

    const route = new Resource(core, "lab_route");
    const stored = { id: "r", host: "h", port: 80, weight: 1, share: null, subnet_id: "s-1", subnet_name: "main" };
    expect(written(await route.generateConfig(stored))).toEqual({
      host: "h",
      port: 80,
      weight: 1,
      subnet_name: "main",
    });
  },
};
