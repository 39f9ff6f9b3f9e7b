import { expect } from "bun:test";
import { Resource } from "../core/resource.ts";
import { decodeValue, encode, encodeValue } from "../core/wire.ts";

export const provider = {
  async "metadata names what the schema describes, across modules"(core) {
    const metadata = await core.call("getMetadata");
    const names = (kind) => metadata[kind]?.map(({ typeName, name }) => typeName ?? name);
    const kinds = {
      resources: ["resourceSchemas", ["lab_machine", "lab_badge", "lab_route"]],
      dataSources: ["dataSourceSchemas", ["lab_machine"]],
      listResources: ["listResourceSchemas", ["lab_machine", "lab_badge"]],
      ephemeralResources: ["ephemeralResourceSchemas", ["lab_token"]],
      actions: ["actionSchemas", ["lab_restart"]],
      functions: ["functions", ["shout"]],
      ...(core.protocol === 6 && { stateStores: ["stateStoreSchemas", ["lab_folder"]] }),
    };
    for (const [kind, [schemas, expected]] of Object.entries(kinds)) {
      expect([names(kind), [...core.schema[schemas].keys()]]).toEqual([expected, expected]);
    }
    const all = {
      planDestroy: true,
      getProviderSchemaOptional: true,
      moveResourceState: true,
      generateResourceConfig: true,
    };
    expect([metadata.serverCapabilities, core.schema.serverCapabilities]).toEqual([all, all]);
    const flavour = core.schema.resourceSchemas
      .get("lab_machine")
      .block.attributes.find(({ name }) => name === "flavour");
    expect(flavour).toMatchObject({ deprecated: true, deprecationMessage: "Use size." });
  },

  async "functions are listed and called as OpenTofu does it, and an unknown name is an error"(core) {
    expect((await core.call("getFunctions")).functions).toEqual(core.schema.functions);
    const call = (name, ...values) => core.call("callFunction", { name, arguments: values.map(encodeValue) });
    expect(decodeValue((await call("shout", "hey")).result)).toBe("HEY");
    expect((await call("shout", "")).error.functionArgument).toBe(0);
    expect((await call("shout")).error.text).toBe("shout takes 1 argument, not 0");
    expect((await call("whisper")).error.text).toContain('has no function named "whisper"');
    await expect(core.call("readResource", { typeName: "lab_none" })).rejects.toThrow(
      'has no resource named "lab_none"',
    );
  },

  async "close sees the latest renewal, whichever private data the client sends"(core) {
    await core.configure();
    const typeName = "lab_token";
    const config = encode(core.schema.ephemeralResourceSchemas.get(typeName).block, {});
    await core.call("validateEphemeralResourceConfig", { typeName, config });
    for (const client of ["Terraform", "OpenTofu"]) {
      const opened = await core.call("openEphemeralResource", { typeName, config });
      expect(opened.renewAt).toEqual(new Date("2040-01-01T00:00:00.250Z"));
      const renewed = await core.call("renewEphemeralResource", { typeName, private: opened.private });
      expect(renewed.renewAt).toBeUndefined();
      await core.call("closeEphemeralResource", {
        typeName,
        private: (client === "Terraform" ? opened : renewed).private,
      });
    }
    expect(core.events).toEqual(["opened", "closed lease 2", "opened", "closed lease 2"]);
  },

  async "a client too old for write-only attributes is told so, and is not advised to use one"(core) {
    core.capabilities.writeOnlyAttributesAllowed = false;
    await core.configure();
    const machine = new Resource(core, "lab_machine");
    await expect(machine.plan({ name: "web", password_wo: "hunter22" })).rejects.toThrow(
      /at password_wo: .* 1\.11 or later/,
    );
    await machine.plan({ name: "web", password: "hunter22" });
    expect(core.warnings).toEqual([]);
  },

  async "a stop ends a create with its checkpoint and identity"(core) {
    await core.configure();
    const machine = new Resource(core, "lab_machine");
    const outcome = machine.apply({ name: "web", note: "slow" }).catch(String);
    await core.until("created m-web");
    await core.call("stopProvider");
    expect(await outcome).toContain("error: Interrupted");
    expect(machine.stored).toMatchObject({ state: { id: "m-web", address: null }, identity: { id: "m-web" } });
  },
};
