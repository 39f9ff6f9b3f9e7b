import { expect, test } from "bun:test";
import { defineProvider, t } from "terrabun";
import { restResource } from "terrabun/rest";
import { BY_ID, id } from "../../mock/scene.ts";

const acme = defineProvider({ address: "acme/acme" });
const define = (options) =>
  restResource(acme, { name: "thing", schema: { id, name: t.string() }, ...BY_ID, ...options });
const usually = t.string().computed().usuallyStable();

test.each([
  [{ read: "GET /things/{ids}" }, 'read: the schema has no attribute "ids". Did you mean "id"?'],
  [{ read: "/things/{id}" }, "read: write the route as a method and a path"],
  [{ read: undefined }, "read: give a route"],
  [{ create: [] }, "create: give at least one step"],
  [
    { update: [{ call: "PATCH /things/{id}", member: ["name"] }] },
    'update[0]: there is no option "member". Did you mean "members"?',
  ],
  [{ update: { call: "PATCH /things/{id}", members: "name" } }, "update.members: give an array"],
  [{ update: { call: "PATCH /things/{id}", send: "all" } }, 'update.send: use "merge"'],
  [{ create: { call: "POST /things", query: { kind: "big" } } }, 'For a constant, write { value: "big" }'],
  [{ create: { call: "POST /things", body: { kind: 7 } } }, "create.body.kind: give an attribute's key"],
  [{ create: { call: "POST /things", wait: { status: "state" } } }, "the values for `success`"],
  [{ readAll: "POST /things" }, "readAll: this must be a GET"],
  [{ gone: { statuses: [400] } }, 'Did you mean "status"?'],
  [{ gone: { message: "no such" } }, "give the `status`"],
  [{ lag: "soon" }, "lag: Write a number and a unit"],
  [{ delete: undefined }, "give `delete`"],
  [{ schema: { id: usually } }, 'a path: "id" must be right after every update'],
  [
    { schema: { id, etag: usually }, update: { call: "PUT /things/{id}", headers: { "if-match": "etag" } } },
    'a version: "etag"',
  ],
  [{ schema: { id: t.string().writeOnly() } }, "cannot name the object"],
])("%j is refused with a fix", (options, said) => {
  expect(() => define(options)).toThrow(said);
});

test("a refinement is held to the same rules", () => {
  expect(() => acme.refine(define({ import: false }), { schema: () => ({ id: usually }) })).toThrow("a path");
});

test("an import's id is what the read needs, unless that is a secret", () => {
  expect(define({}).import).toEqual(["id"]);
  expect(define({ schema: { id: id.sensitive() } }).import).toBeUndefined();
  expect(define({ import: false }).import).toBeUndefined();
});
