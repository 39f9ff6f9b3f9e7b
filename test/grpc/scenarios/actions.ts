import { expect } from "bun:test";
import { invoke, planAction } from "../core/streams.ts";
import { UNKNOWN } from "../core/wire.ts";

const restart = (core, ...configs) => Array.fromAsync(invoke(core, "lab_restart", ...configs));

export const actions = {
  async "an action reports its progress in order, then completes"(core) {
    await core.configure();
    expect(await restart(core, null)).toEqual(["step 1", "step 2"]);
    expect(await restart(core, { steps: 0, trouble: "late" })).toEqual([]);
    expect(await restart(core, { steps: 1, key: "open-sesame" })).toEqual(["step 1 with ***"]);
    expect(await restart(core, { steps: 0, key_wo: "say-friend" })).toEqual(["unlocked with ***"]);
    expect(await restart(core, { steps: 500 })).toEqual(Array.from({ length: 500 }, (_, at) => `step ${at + 1}`));
    expect(core.warnings).toEqual([]);
    await expect(restart(core, { trouble: "throw" })).rejects.toThrow("error at steps: It did not come back");
  },

  async "an action never runs with a configuration that turns out to be invalid"(core) {
    await core.configure();
    await expect(planAction(core, "lab_restart", { steps: -1 })).rejects.toThrow("error at steps: Invalid value");
    await expect(restart(core, { steps: -1 }, { steps: UNKNOWN })).rejects.toThrow("error at steps: Invalid value");
    await expect(restart(core, { steps: 13 }, { steps: UNKNOWN })).rejects.toThrow("error at steps: Unlucky");
    expect(core.events).toEqual([]);
  },

  async "a stop aborts the action in flight, and later ones run"(core) {
    await core.configure();
    const running = invoke(core, "lab_restart", { steps: 1, trouble: "hang" });
    expect((await running.next()).value).toBe("step 1");
    expect(await core.call("stopProvider")).toEqual({ Error: "" });
    await expect(running.next()).rejects.toThrow("error: Interrupted");
    expect(await restart(core, {})).toHaveLength(2);
  },
};
