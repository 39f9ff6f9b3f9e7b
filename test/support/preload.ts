import { afterAll } from "bun:test";
import { rmSync } from "node:fs";
import { leftovers } from "./leftovers.ts";

// `bun test` emits no "exit" event. A hook in a preloaded file runs once, after the last test file.
afterAll(() => {
  for (const folder of leftovers.splice(0)) rmSync(folder, { recursive: true, force: true });
});
