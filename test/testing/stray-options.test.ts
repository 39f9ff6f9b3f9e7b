/** The compiler does not see a misspelled option that comes through a spread. */
import { expect, spyOn, test } from "bun:test";
import { defineProvider } from "terrabun";
import { tester } from "terrabun/testing";
import { id, inState, texts } from "../features/support.ts";

test("the tester warns of it, with the nearest name", async () => {
  using printed = spyOn(console, "warn").mockImplementation(() => {});
  const acme = defineProvider({ address: "acme/acme" });
  const thing = tester(acme.resource({ name: "thing", schema: { id }, ...inState, ...{ upate() {} } }));
  await thing.apply({});
  const message = "unknown option `upate`, which is ignored. Did you mean `update`?";
  expect([texts(thing.warnings).join(), printed.mock.calls.join()]).toEqual([
    expect.stringContaining(message),
    expect.stringContaining(message),
  ]);
});
