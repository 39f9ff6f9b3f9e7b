import { expect, test } from "bun:test";
import { posixAssignment, reattachInstructions } from "./reattach-text.ts";

const providers = { "a/b": { String: "/tmp/it's $HOME `x`/s" } };

test("a POSIX shell reads the value back unchanged", () => {
  const { stdout } = Bun.spawnSync(["sh", "-c", `${posixAssignment(providers)}; printf %s "$TF_REATTACH_PROVIDERS"`]);
  expect(JSON.parse(stdout.toString())).toEqual(providers);
});

test("Windows gets a line for each of its shells", () => {
  expect(reattachInstructions({ a: "it's" }, "win32").split("\n").slice(2)).toEqual([
    `\tCommand Prompt:\tset "TF_REATTACH_PROVIDERS={"a":"it's"}"`,
    `\tPowerShell:\t$env:TF_REATTACH_PROVIDERS='{"a":"it''s"}'`,
    "",
  ]);
});
