import { defineProvider } from "terrabun";
import { compareDescriptions, describeProvider } from "../../src/diff/index.ts";
import { Router } from "../../src/mux/router.ts";

/** Handlers for an API that keeps whatever it is given. */
export const handlers = { create: () => ({}), read: ({ state }) => state, update: () => ({}), delete() {} };

export function moduleOf(define, settings = {}) {
  const acme = defineProvider({ address: "acme/acme", ...settings });
  return acme.module([define(acme)].flat());
}

/** A provider with the one resource `acme_thing`. */
export const withThing = (schema, more = {}) =>
  moduleOf((acme) => acme.resource({ name: "thing", schema, ...handlers, ...more }));

/** Through JSON, as a release stores it. */
export const described = (module) => JSON.parse(JSON.stringify(describeProvider(new Router(module))));

/** Each change on one line: what it harms, where, and its message. */
export const linesOf = ({ changes }) =>
  changes.map(({ harms = "safe", path, message }) => `${harms} ${path}: ${message}`);

export const changesBetween = (before, after) => linesOf(compareDescriptions(described(before), described(after)));
