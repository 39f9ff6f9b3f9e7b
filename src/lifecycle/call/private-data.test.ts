import { expect, test } from "bun:test";
import { PrivateStore } from "./private-data.ts";

test.each([[null], [false], ["é"], [[1, { a: 0.1 }]], [2n ** 70n]])("%p survives being stored", (value) => {
  const store = new PrivateStore();
  store.data.set("__proto__", value);
  expect(new PrivateStore(store.bytes).data.get("__proto__")).toEqual(value);
});

test("a change keeps the other keys, and deleting the last one leaves no bytes", () => {
  const store = new PrivateStore(Buffer.from('{"a":"MQ==","b":"Mg=="}'));
  store.data.delete("a");
  expect(String(store.bytes)).toBe('{"b":"Mg=="}');
  store.data.set("b", undefined);
  expect(store.bytes).toBeEmpty();
});

test.each(["null", "[1]", "not JSON", '{"a":1}', '{"a":"!"}'])("%s has no entries, and is echoed", (text) => {
  const store = new PrivateStore(Buffer.from(text));
  store.data.delete("a");
  expect([store.data.get("a"), String(store.bytes)]).toEqual([undefined, text]);
});

test("what JSON would change silently is refused, as are the SDK's keys", () => {
  const { data } = new PrivateStore();
  for (const value of [Number.NaN, () => {}, new Map(), { pending: Promise.resolve() }]) {
    expect(() => data.set("a", value)).toThrow("must be a JSON value");
  }
  expect(() => data.set(".lease", 1)).toThrow("is reserved");
});
