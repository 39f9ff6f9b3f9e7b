import { expect, test } from "bun:test";
import { FAULTS, restFaultRun } from "./run.ts";
import { TROUBLES } from "./world.ts";

test("a short run of random faults on restResource loses nothing, and harms nobody else's object", async () => {
  const { faults, troubles, commands, failedCommands } = await restFaultRun("1", FAULTS.length);
  expect(new Set(faults)).toEqual(new Set(FAULTS));
  expect(new Set(troubles)).toEqual(new Set(TROUBLES));
  expect(failedCommands).toBeWithin(1, commands);
});
