import { expect } from "bun:test";
import { Resource } from "../core/resource.ts";
import { list } from "../core/streams.ts";

async function withMachines(core) {
  await core.configure();
  for (const name of ["a1", "a2", "b1"]) await new Resource(core, "lab_machine").apply({ name });
  return (config, options?) => Array.fromAsync(list(core, "lab_machine", config, options));
}

const found = (core) => core.events.filter((event) => !event.startsWith("created"));

export const lists = {
  async "a list streams identities, and objects on request"(core) {
    const machines = await withMachines(core);
    expect(await machines({ prefix: "m-a" })).toEqual([
      { name: "Machine a1", identity: { zone: "north", id: "m-a1" }, state: null },
      { name: "Machine a2", identity: { zone: "north", id: "m-a2" }, state: null },
    ]);
    const all = await machines(null, { includeResourceObject: true });
    expect(all.map(({ state }) => state.name)).toEqual(["a1", "a2", "b1"]);
    expect(await machines({ prefix: "m-z" })).toEqual([]);
  },

  async "a list stops at the limit, without asking for one more"(core) {
    const machines = await withMachines(core);
    expect(await machines({}, { limit: 2 })).toHaveLength(2);
    expect(found(core)).toEqual(["found m-a1", "found m-a2", "find ended"]);

    const badges = await Array.fromAsync(list(core, "lab_badge", {}, { limit: 500 }));
    expect(badges.map(({ name }) => name)).toEqual(Array.from({ length: 500 }, (_, at) => `${at}`));
    expect(await Array.fromAsync(list(core, "lab_badge", {}, { limit: 0 }))).toHaveLength(100);
  },

  async "a list's results come as they are found, and cancelling it ends the search"(core) {
    await withMachines(core);
    for await (const { name } of list(core, "lab_machine", { trouble: "hang" })) {
      expect([name, found(core)]).toEqual(["Machine a1", ["found m-a1"]]);
      break;
    }
    await core.until("find ended");
    expect(found(core)).toEqual(["found m-a1", "find ended"]);
  },

  async "a list reports warnings, errors and faulty results"(core) {
    const machines = await withMachines(core);
    expect(await machines({ trouble: "warn" })).toHaveLength(3);
    expect(core.warnings).toEqual(["warning: One zone did not answer"]);
    await expect(machines({ prefix: "x" })).rejects.toThrow("error at prefix: No such ids");
    await expect(machines({ trouble: "nameless" })).rejects.toThrow(/`find` must yield (zone, )?id/);

    const results = list(core, "lab_machine", { trouble: "throw" });
    expect((await results.next()).value.name).toBe("Machine a1");
    await expect(results.next()).rejects.toThrow("error: The next page is missing");
  },
};
