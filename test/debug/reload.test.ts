import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ADDRESS, CREATE, dev, INDEX, plannedText, project, READ, saveAtomically } from "./project.ts";
import { started } from "./support.ts";

test("a plan right after a save runs the saved code, however it was saved", async () => {
  await using workspace = await project(READ);
  await using server = dev(workspace, ["--reattach-file", "a.env"]);
  const reattach = await server.reattach();
  await workspace.use({ address: ADDRESS, reattach });
  expect(await workspace.read("a.env")).toContain(reattach);
  expect(await plannedText(workspace)).toBe("ab");

  await workspace.write({ "src/first.ts": `export const first = "c";` });
  expect(await plannedText(workspace)).toBe("cb");

  await workspace.write({ "src/new/data.json": `"d"` });
  await saveAtomically(workspace, "src/first.ts", `export { default as first } from "./new/data.json";`);
  expect(await plannedText(workspace)).toBe("db");

  await workspace.write({ "src/new/data.json": `"e"` });
  expect(await plannedText(workspace)).toBe("eb");

  server.child.kill("SIGINT");
  expect(await server.exited).toBe(0);
  expect([JSON.parse(reattach)[ADDRESS].Addr.String, join(workspace.dir, "a.env")].filter(existsSync)).toEqual([]);
});

test("a bad save shows its error and keeps the last good code, and leaves nothing stale behind", async () => {
  await using workspace = await project(READ);
  await using server = dev(workspace);
  await workspace.use({ address: ADDRESS, reattach: await server.reattach() });

  const mistakes = [
    ["src/first.ts", "export const first = ;", /src\/first\.ts:1:\d+: Unexpected ;/],
    ["src/first.ts", "export const other = 1;", /Export named 'first' not found/],
    ["src/first.ts", `\nexport const first = 1; throw new Error("oops");`, /Error: oops\n.*src\/first\.ts:2:/],
    ["src/index.ts", INDEX.replace('"slow"', '"Not A Name"'), /Not A Name/],
    ["src/index.ts", INDEX.replace("acme/live", "acme/other"), /address changed .* Restart/],
  ];
  let good = "ab";
  for (const [round, [file, text, error]] of mistakes.entries()) {
    await workspace.write({ [file]: text });
    await server.waitFor(new RegExp(`${error.source}.*Still serving`, "s"));
    expect(await plannedText(workspace)).toBe(good);
    // The second file was read during the failed load, and its edit must still count.
    await workspace.write({
      "src/second.ts": `export const second = "${round}";`,
      "src/first.ts": `export const first = "a";`,
      "src/index.ts": INDEX,
    });
    good = `a${round}`;
    expect(await plannedText(workspace)).toBe(good);
  }
});

test("it waits for code that loads, and for a missing file or package to appear", async () => {
  await using workspace = await project(READ);
  await workspace.write({ "src/first.ts": `export { first } from "./later/first";` });
  await using server = dev(workspace, ["--protocol", "5"]);
  await server.waitFor(/later\/first.*Waiting for a save/s);
  await workspace.write({ "src/later/first.ts": `export { first } from "some-library";` });
  await server.waitFor(/Cannot find package 'some-library'/);
  await workspace.write({ "node_modules/some-library/index.js": `export const first = "z";` });
  const reattach = await server.reattach();
  expect(JSON.parse(reattach)[ADDRESS].ProtocolVersion).toBe(5);
  await workspace.use({ address: ADDRESS, reattach });
  expect(await plannedText(workspace)).toBe("zb");

  const nested = "{ text: t.string().computed(), o: t.object({ n: t.int().default(1) }).optional() }";
  await workspace.write({ "src/index.ts": INDEX.replace("{ text: t.string().computed() }", nested) });
  await server.waitFor(/Protocol 5 cannot express.*Still serving/s);
});

test("a call in flight finishes on the code that it started with", async () => {
  await using workspace = await project(CREATE);
  await using server = dev(workspace);
  await workspace.use({ address: ADDRESS, reattach: await server.reattach() });
  const apply = workspace.apply();
  await started(workspace.dir);
  await workspace.write({ "src/first.ts": `export const first = "new";` });
  await server.waitFor(/Reloaded/);
  await workspace.write({ go: "" });
  await apply;
  expect((await workspace.state()).get("live_slow.this").text).toBe("ab");
});

test("an option that is misspelled gets a warning, with the nearest name", async () => {
  await using workspace = await project(READ);
  await workspace.write({ "src/index.ts": INDEX.replace("delete() {},", "delete() {}, upate() {},") });
  await using server = dev(workspace);
  expect(await server.waitFor(/unknown option `upate`.*Did you mean `update`/)).toBeTruthy();
});
