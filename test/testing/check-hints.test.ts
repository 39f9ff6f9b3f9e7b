import { expect, test } from "bun:test";
import { defineProvider, t } from "terrabun";
import { checkLifecycle } from "terrabun/testing";
import { failureOf } from "./acme.ts";

const acme = defineProvider({ address: "acme/acme" });

/** Checks a resource whose API gives `shown(stored)` to a read. */
function check(schema, shown, samples, { made = {}, options = {}, ...more } = {}) {
  let stored = null;
  const save = ({ plan }) => {
    stored = { ...plan, id: "a", ...made };
    return stored;
  };
  const handlers = {
    create: save,
    update: save,
    read: () => stored && shown(stored),
    delete() {
      stored = null;
    },
  };
  const resource = acme.resource({
    name: "a",
    schema: { id: t.string().computed().stable(), ...schema },
    ...handlers,
    import: "id",
    ...options,
  });
  return checkLifecycle(resource, { samples, ...more });
}

const hiding =
  (name, when = () => true) =>
  (stored) =>
    when(stored[name]) ? { ...stored, [name]: undefined } : stored;

test("a value that a read erases is a fault, unless it is unreadable or transient", async () => {
  const code = t.string().computed().stable().nullable();
  const made = { code: "once" };
  expect(await failureOf(check({ code }, hiding("code"), [{}], { made }))).toMatch(
    /A read erases code.*\.unreadable\(\)/s,
  );
  await check({ code: code.unreadable() }, hiding("code"), [{}], { made });
  await check({ code }, hiding("code"), [{}], { made, transient: ["code"] });
});

test.each([
  ['`omits: "defaults"`', t.bool().default(true), (on) => on, [true, false], { omits: "defaults" }],
  ['`omits: "zeros"`', t.int().optional(), (size) => size === 0, [0, 1], { omits: "zeros" }],
])("a perpetual diff names %s, which mends it", async (fix, value, when, values, options) => {
  const samples = values.map((one) => ({ value: one }));
  expect(await failureOf(check({ value }, hiding("value", when), samples))).toContain(fix);
  await check({ value }, hiding("value", when), samples, { options });
});

test("a value that is never returned names .unreadable(), which mends it", async () => {
  const samples = [{ password: "one" }, { password: "two" }];
  for (const password of [t.string(), t.string().optional()]) {
    expect(await failureOf(check({ password }, hiding("password"), samples))).toContain(".unreadable()");
    await check({ password: password.unreadable() }, hiding("password"), samples);
  }
});

test.each([
  [{ schema: { a: t.list(t.string().unreadable()) } }, "an element or a union's member cannot be unreadable alone"],
  [{ schema: { a: t.string().writeOnly().unreadable() } }, "a write-only value is never read anyway"],
  [{ schema: { a: t.object({}).block().unreadable() } }, "a block cannot be unreadable"],
  [{ schema: { a: t.string().unreadable() }, identity: ["a"] }, '"a" is unreadable, so it cannot name an object'],
  [{ schema: { a: t.string().optional().resetWhenUnset() } }, "is for .optional().computed() attributes"],
  [{ schema: { a: t.set(t.object({ b: t.int().optional().computed().resetWhenUnset() })) } }, "Add .keyedBy()"],
  [{ schema: { a: t.string().mayBeUnknown() } }, ".mayBeUnknown() is for provider configuration only"],
  [{ schema: { a: t.int().requiresReplace(undefined, { ifUnknown: "update" }) } }, "needs an `update` handler"],
  [
    { schema: { a: t.int().requiresReplace(undefined, { ifUnknown: "wait" }) } },
    '`ifUnknown` is "replace" or "update"',
  ],
  [{ omits: "nulls" }, '`omits` is "defaults", "zeros" or "anything"'],
  [{ lock: "one" }, "`lock` must be a function"],
  [{ timeouts: { syntax: "map" } }, 'timeouts.syntax: use "block" or "attribute"'],
])("what makes no sense is refused (%#)", (options, message) => {
  expect(() => acme.resource({ name: "a", schema: {}, create() {}, read() {}, delete() {}, ...options })).toThrow(
    message,
  );
});
