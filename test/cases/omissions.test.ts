import { expect } from "bun:test";
import { t } from "terrabun";
import { scenarios } from "./scenario.ts";

/** An API that leaves out each member, at any depth, for which `gone` holds. */
const dropping = (gone) => {
  const drop = (value) => {
    if (Array.isArray(value)) return value.map(drop);
    if (typeof value !== "object" || value === null) return value;
    const kept = Object.entries(value).filter(([key, item]) => item !== null && !gone(key, item));
    return Object.fromEntries(kept.map(([key, item]) => [key, drop(item)]));
  };
  return drop;
};

const DEFAULTS = { on: true, retries: 3 };
const settings = { on: t.bool().default(true), retries: t.int().default(3) };
const without = (name) => (stored) => ({ ...stored, [name]: undefined });
const stateHas = (values) => ({ check: ({ state }) => expect(state).toMatchObject(values) });
const secret = t.string().computed().stable().sensitive();

scenarios({
  "an API that omits defaults settles, and a reset to the default is seen": {
    schema: {
      ...settings,
      rule: t.set(t.object({ name: t.string(), ...settings })).block(),
      more: t.object(settings).block("group"),
    },
    options: { omits: "defaults" },
    api: dropping((key, item) => DEFAULTS[key] === item),
    steps: [
      'rule { name = "a" }\nrule {\nname = "b"\non = false\n}',
      { hcl: "on = false\nretries = 0\nmore { on = false }", action: "update" },
      { outside: without("on"), action: "update" },
      { outside: without("retries"), action: "update" },
      { outside: without("more"), action: "update" },
    ],
  },
  "an API that omits zeros settles, and a change to zero is seen": {
    schema: { ...settings, size: t.int(), boot: t.bool().optional().requiresReplace(), used: t.int().computed() },
    options: { omits: "zeros" },
    api: dropping((_, item) => item === false || item === 0),
    steps: [
      { hcl: "size = 0\nretries = 0\non = false\nboot = false", ...stateHas({ used: 0, boot: false }) },
      { hcl: "size = 5", action: "update" },
      { outside: without("size"), action: "update" },
      { outside: without("retries"), action: "update" },
      { outside: (stored) => ({ ...stored, boot: false }), action: "no-op" },
    ],
  },
  "a computed secret that a read leaves out is kept, at any depth": {
    schema: {
      once: secret.nullable(),
      codes: t.list(t.string()).computed().stable().sensitive(),
      nulled: secret,
      login: t.object({ user: t.string(), token: t.string().optional().sensitive() }).computed().stable(),
    },
    api: () => ({
      once: "told-once",
      codes: ["code-one"],
      nulled: "told-first",
      login: { user: "u", token: "told-inside" },
    }),
    steps: [
      "",
      {
        outside: () => ({ id: "id", nulled: null, login: { user: "u" } }),
        ...stateHas({ once: "told-once", codes: ["code-one"], nulled: "told-first", login: { token: "told-inside" } }),
      },
    ],
  },
  "an unreadable value stays whatever the API says of it, and its changes are sent": {
    schema: {
      password: t.string().optional().unreadable(),
      user: t.set(t.object({ name: t.string(), pin: t.int().unreadable() })).block(),
    },
    api: (plan) => ({ password: "****", user: plan.user.map(({ name }) => ({ name, pin: "****" })).toReversed() }),
    steps: [
      'password = "one"\nuser {\nname = "a"\npin = 1\n}\nuser {\nname = "b"\npin = 2\n}',
      {
        hcl: 'password = "two"\nuser {\nname = "a"\npin = 1\n}\nuser {\nname = "b"\npin = 2\n}',
        check: ({ given }) => expect(given.changes.patch).toEqual({ password: "two" }),
      },
    ],
  },
  "a key in another spelling gets one warning that names both": {
    schema: { max_retries: t.int().optional(), pool: t.object({ idle_time: t.int().optional() }).block("group") },
    api: () => ({ maxRetries: 3, pool: { IdleTime: 1 }, other: true }),
    steps: [
      "",
      {
        check: ({ warnings }) =>
          expect(warnings.map(({ summary }) => summary).sort()).toEqual([
            "The provider returned IdleTime where pool.idle_time belongs",
            "The provider returned maxRetries where max_retries belongs",
          ]),
      },
    ],
  },
});
