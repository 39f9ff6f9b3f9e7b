import { describe, expect, test } from "bun:test";
import { t } from "../schema/define/t.ts";
import { defineProvider } from "./define-provider.ts";

const acme = defineProvider({ address: "acme/acme" });
const f = () => {};
const schema = { id: t.string().computed(), key: t.string().sensitive(), tags: t.map(t.string()) };
const resource = (options) => acme.resource({ name: "server", schema, create: f, read: f, delete: f, ...options });

describe("a resource is refused when its module loads", () => {
  test.each([
    [{ name: "Server" }, "lower-case letters"],
    [{ name: undefined }, "lower-case letters"],
    [{ read: undefined }, "`read` must be a function"],
    [{ update: "yes" }, "`update` must be a function"],
    [{ schema: t.object({}) }, "a plain object of builders"],
    [{ version: 2, upgrades: { 0: f } }, "no step from version 1"],
    [{ version: 2, upgrades: { 1: f } }, "no step from version 0"],
    [{ upgrades: { 0: f } }, "Raise it to 1"],
    [{ version: 1.5 }, "a whole number"],
    [{ moveFrom: { old: {} } }, "`old` must be a function"],
    [{ import: "name" }, "must name a stored string or number"],
    [{ import: "tags" }, "must name a stored string or number"],
    [{ identity: [] }, "one or more attribute names"],
    [{ identity: "id" }, "one or more attribute names"],
    [{ identity: ["tags"] }, "a string, number or bool attribute"],
    [{ identity: ["key"] }, '"key" is secret'],
    [{ identity: { attributes: ["id"], version: 1 } }, "identity.upgrades has no step from version 0"],
    [{ list: { find: f } }, "`list` needs `identity`"],
    [{ identity: ["id"], list: {} }, "`find` must be a function"],
    [{ timeouts: { destroy: "1m" } }, "use create, read, update, delete"],
    [{ timeouts: { create: "10" } }, "timeouts.create: Write a number and a unit"],
    [{ timeouts: { create: "1m" }, schema: { timeouts: t.string() } }, "the `timeouts` option adds this block"],
  ])("with %j", (options, problem) => expect(() => resource(options)).toThrow(problem));

  test("with all of its problems at once, under its name", () => {
    expect(() => resource({ delete: undefined, version: 1 })).toThrow(
      /^The resource acme_server:\n- `delete`.*\n- upgrades/,
    );
  });
});

test("the other kinds are checked too", () => {
  const fn = (options) => () => acme.function({ name: "f", returns: t.string(), call: f, ...options });
  expect(fn({ variadic: { a: t.string(), b: t.string() } })).toThrow("`variadic` takes one name");
  expect(fn({ parameters: { a: t.string() }, variadic: { a: t.string() } })).toThrow("a parameter has this name too");
  expect(fn({ returns: undefined })).toThrow("not a builder");
  expect(fn({ name: "2nd" })).toThrow("starts with a letter");
  expect(() => acme.dataSource({ name: "a", schema: {} })).toThrow("The data source acme_a: `read` must be");
  expect(() => acme.ephemeral({ name: "a", schema: {} })).toThrow("`open` must be");
  expect(() => acme.action({ name: "a", schema: {} })).toThrow("`invoke` must be");
  expect(() => acme.stateStore({ name: "a", schema: {}, read: f, write: f, list: f, delete: f, lock: f })).toThrow(
    "or neither",
  );
  expect(() => defineProvider({ address: "a/b", configure: {} })).toThrow("`configure` must be");
});

test("a module takes only its own provider's definitions", () => {
  expect(acme.module([resource({})]).address).toBe("registry.terraform.io/acme/acme");
  expect(() => acme.module(resource({}))).toThrow("takes an array");
  expect(() => acme.module([undefined])).toThrow("circular import");
  expect(() => defineProvider({ address: "acme/acme" }).module([resource({})])).toThrow("join the two with mux()");
});

test("an empty name is the provider's own, which a function does not have", () => {
  expect(acme.dataSource({ name: "", schema: {}, read: f }).name).toBe("acme");
  expect(() => acme.function({ name: "", returns: t.string(), call: f })).toThrow("lower-case letters");
});

test("an object inside a computed value may have a default, of its type", () => {
  const source = (value) => () =>
    acme.dataSource({
      name: "a",
      schema: { o: t.object({ i: t.object({ a: t.string() }).default(value) }).computed() },
      read: f,
    });
  expect(source({ a: "x" })).not.toThrow();
  expect(source({ a: 1 })).toThrow("o.i.a: the default is invalid: expected a string");
});
