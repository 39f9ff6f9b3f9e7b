import { afterAll, beforeEach } from "bun:test";
import { rmSync } from "node:fs";
import { forgetSecrets } from "../../src/log/secrets.ts";
import { leftovers } from "./leftovers.ts";

// `bun test` emits no "exit" event. A hook in a preloaded file runs once, after the last test file.
afterAll(() => {
  for (const folder of leftovers.splice(0)) rmSync(folder, { recursive: true, force: true });
});

// All files share one process, and a word that one of them uses as a secret would be masked in the messages of the rest.
let file: string | undefined;
beforeEach(() => {
  if (file !== Bun.main) forgetSecrets();
  file = Bun.main;
});
