import { expect, test } from "bun:test";
import { logCapture } from "../../test/debug/capture.ts";
import { createLogger } from "./logger.ts";
import { openScope } from "./scope.ts";
import { rememberSecret } from "./secrets.ts";

const capture = logCapture();
const log = createLogger();
const LEVELS = ["trace", "debug", "info", "warn", "error"];

test.each([
  [{}, "terraform", undefined],
  [{ TF_LOG: "Warn" }, "terraform", "warn"],
  [{ TF_LOG: "json" }, "terraform", "trace"],
  [{ TF_LOG: "trace", TF_LOG_PROVIDER: "off" }, "terraform", undefined],
  [{ TF_LOG: "error", TF_LOG_PROVIDER: "debug" }, "terraform", "debug"],
  [{ TF_LOG: "info", TF_LOG_PROVIDER_MY_CLOUD: "trace" }, "terraform", "info"],
  [{ TF_LOG: "info", TF_LOG_PROVIDER_MY_CLOUD: "error" }, "terraform", "error"],
  [{ TF_LOG: "trace", TF_LOG_PROVIDER_MY_CLOUD: "off", API_LOG: "warn" }, "terraform", "warn"],
  [{}, "person", "info"],
  [{ API_LOG: "trace" }, "person", "trace"],
])("under %j, for %s, a subsystem starts at %s", (env, reader, lowest) => {
  capture(env, reader);
  expect(LEVELS.find(log.subsystem("api", { env: "API_LOG" }).enabled)).toBe(lowest);
});

test("with logging off, no scope is made and no field is read", () => {
  const { lines } = capture({});
  const touch = () => expect.unreachable();
  let reads = 0;
  log.error("ignored", new Proxy({}, { ownKeys: () => [`${++reads}`] }));
  expect([openScope(touch), reads, lines]).toEqual([undefined, 0, []]);
});

test("any value logs safely, and no field replaces those that Terraform reads", () => {
  const { entries } = capture();
  const cycle = {};
  cycle.self = cycle;
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const error = new AggregateError([new Error("inner")], "outer", { cause: 1n });
  log.warn("odd", { cycle, proxy, error, nan: Number.NaN, bytes: new Uint8Array(3), "@level": 1, "@message": null });
  expect(entries()).toMatchObject([
    {
      "@level": "warn",
      "@message": "odd",
      "@timestamp": expect.stringMatching(/T\d\d:\d\d:\d\d\.\d{6}Z$/),
      "_@level": 1,
      cycle: { self: "[circular]" },
      proxy: "[unreadable]",
      error: { message: "outer", cause: "1", errors: [{ message: "inner" }] },
      nan: "NaN",
      bytes: "[3 bytes]",
    },
  ]);
});

test("a line stays under the 64 KiB that Terraform parses, and keeps the fields of its request", () => {
  const { lines, entries } = capture();
  const wide = Array.from({ length: 100 }, () => Array(100).fill("\0".repeat(500)));
  openScope(() => ({ tf_req_id: "7" })).run(() => log.info("\0".repeat(1e6), { wide }));
  expect(Buffer.byteLength(lines[0])).toBeLessThan(65_536);
  expect(entries()[0].tf_req_id).toBe("7");
});

test("mask and omit select by key, string and pattern, and pass to children", () => {
  const { entries } = capture();
  const filter = { keys: ["Session"], strings: ["plum"], patterns: [/sk-\w+/, /^4\d{3}$/] };
  const cases = [
    ["a plum, a plum", {}],
    ["key", { deep: [{ session: { id: 1 } }] }],
    ["pattern", { note: "sk-1 and sk-2" }],
    ["number", { card: 4111 }],
    ["nothing", { n: 1 }],
  ];
  for (const filtered of [log.mask(filter), log.omit(filter)]) {
    for (const [message, fields] of cases) filtered.child({}).subsystem("a").info(message, fields);
  }
  expect(entries()).toMatchObject([
    { "@message": "a ***, a ***" },
    { deep: [{ session: "***" }] },
    { note: "*** and ***" },
    { card: "***" },
    { n: 1 },
    { n: 1 },
  ]);
});

test("a filter takes whatever an untyped reply put into it", () => {
  const { entries } = capture();
  log.mask({ keys: [undefined], strings: [4821, null] }).info("pin 4821", { a: 1 });
  expect(entries()).toMatchObject([{ "@message": "pin ***", a: 1 }]);
});

test("held entries are masked with what is known when they are released", () => {
  const { entries } = capture();
  const scope = openScope(() => ({}));
  scope.hold();
  scope.run(() => log.info("got learnt-later", { session_id: "visible" }));
  expect(entries()).toEqual([]);
  rememberSecret("learnt-later");
  scope.release(false);
  expect(entries()).toMatchObject([{ "@message": "got ***", session_id: "visible" }]);
});

test("text for a person cannot drive the terminal or pass for another entry", () => {
  const { lines } = capture({}, "person");
  log.info("one\n00:00:00 ERROR \x1b[2J", { word: "a", words: "a b", list: [1], stack: "x\n  at y" });
  expect(lines[0].slice(9)).toBe(
    'INFO  my-cloud: one\n    00:00:00 ERROR \ufffd[2J word=a words="a b" list=[1] stack=\n    | x\n    |   at y\n',
  );
});
