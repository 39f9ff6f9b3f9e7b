import { expect, test } from "bun:test";
import { trim } from "./trimming.ts";

const SEES_ALL = "trim: the compiler can see every API this program uses";
const CANNOT_TELL = "trim: the compiler can't tell which API this program uses at a.ts:1:1";
const reachable = (advice) => `trim: removed X: no code names it, but a name from run time could reach it. ${advice}`;
const LEAST = { allow: [], remove: ["image", "serve"] };

/** The runtimes that are built, in order, where Bun says `messages` of the first. */
async function runtimes(messages, trimUnnamed = false) {
  const built = [];
  await trim([], trimUnnamed, async (runtime) => {
    built.push(runtime);
    return { logs: messages.map((message) => ({ message, position: { file: "a.ts", line: 1 } })) };
  });
  return built;
}

test.each([
  ["it sees everything", [SEES_ALL], []],
  ["its report is not understood", ["trim: all is well"], ["whole"]],
  ["it is blocked", [CANNOT_TELL, "trim: blocked by eval: the program calls eval()"], ["whole"]],
  ["it keeps workers", [SEES_ALL, "trim: kept worker threads (worker): used (Worker)"], ["whole"]],
  ["a reachable API cannot be asked for", [CANNOT_TELL, reachable("To keep it, use it by name")], ["whole"]],
  [
    "a reachable API can be asked for",
    [CANNOT_TELL, reachable('To keep it, add "intl" to compile.trim.allow')],
    [{ allow: ["intl"], remove: [] }],
  ],
])("what is built again when Bun says that %s", async (_, messages, again) => {
  expect(await runtimes(messages)).toEqual([LEAST, ...again]);
});

test("with trimUnnamed a computed name keeps nothing, and eval only the means to run code", async () => {
  const intl = reachable('To keep it, add "intl" to compile.trim.allow');
  expect(await runtimes([CANNOT_TELL, intl], true)).toEqual([LEAST]);
  expect(await runtimes([CANNOT_TELL, "trim: blocked by eval: x"], true)).toEqual([
    LEAST,
    { allow: [], remove: [], runsUnseenCode: true },
  ]);
});
