import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { posixAssignment } from "./reattach-text.ts";

const contentOf = (path: string): string => (existsSync(path) ? readFileSync(path, "utf8") : "");

/** Keeps the variable in an env file until the process ends. Only a file that an earlier run left is replaced. */
export function writeReattachFile(name: string, providers: object): void {
  const path = resolve(name);
  const line = `${posixAssignment(providers)}\n`;
  try {
    if (!/^(?:TF_REATTACH_PROVIDERS=.*)?\s*$/.test(contentOf(path))) throw new Error("it holds something else");
    writeFileSync(path, line, { mode: 0o600 });
  } catch (error) {
    throw new Error(`Cannot write ${name}: ${(error as Error).message}. Give --reattach-file a file of its own.`);
  }
  process.on("exit", () => {
    // By now it may belong to a later run.
    if (contentOf(path) === line) rmSync(path);
  });
}
