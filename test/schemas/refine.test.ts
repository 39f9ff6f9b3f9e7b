/** `provider.refine`, and the modifiers that generated providers stand on. */
import { expect, test } from "bun:test";
import { defineProvider, t } from "terrabun";
import { runAcceptance, tester } from "terrabun/testing";

const acme = defineProvider({ address: "acme/acme" });

function serverWith(schema, shown = (stored) => stored) {
  const api = { stored: null };
  const save = ({ plan }) => {
    api.stored = { ...plan, id: "1" };
    return shown(api.stored);
  };
  const server = acme.resource({
    name: "server",
    schema: { id: t.string().computed().stable(), ...schema },
    create: save,
    read: () => api.stored && shown(api.stored),
    update: save,
    delete: () => Object.assign(api, { stored: null }),
    import: "id",
  });
  return { api, server };
}

test("a refinement takes its original's place, in the data source too, and leaves the original alone", async () => {
  const disks = t.list(t.object({ label: t.string(), gb: t.int() }));
  const { api, server } = serverWith({ name: t.string(), legacy: t.string(), disks });
  const first = acme.refine(server, {
    schema: ({ disks }) => ({
      legacy: null,
      url: t.string().computed(),
      disks: disks.refine(({ gb }) => ({ gb: gb.default(8) })),
    }),
    create: async (context, create) => ({ ...(await create(context)), url: "made" }),
    read: async (context, read) => (await read(context)) && { ...api.stored, url: "read" },
  });
  const second = acme.refine(first, { update: undefined });
  const config = (name) => `
    resource "acme_server" "it" {
      name  = "${name}"
      disks = [{ label = "a" }]
    }
    data "acme_server" "it" { id = acme_server.it.id }`;
  await runAcceptance({
    provider: acme.module([server, acme.dataSourceOf(server, { by: ["id"] }), first, second]),
    steps: [
      { config: config("a"), expectState: { "data.acme_server.it": { url: "read", disks: [{ gb: 8 }] } } },
      { config: config("b"), expectActions: { "acme_server.it": "replace", "data.acme_server.it": "read" } },
    ],
  });
  await expect(tester(server).apply({ name: "a", disks: [] })).rejects.toThrow("legacy");
});

test.each([
  [({ nmae }) => ({ nmae }), 'there is no attribute "nmae". It has id, name.'],
  [() => ({ nmae: null }), 'there is no attribute "nmae"'],
  [{ name: t.string() }, "give a function"],
  [({ name }) => ({ name: name.refine(() => ({})) }), "it is for an object or a union"],
  [({ name }) => ({ name: name.flat() }), "it is for a t.union()"],
  [({ name }) => ({ name: name.parsed() }), "it is for t.json()"],
  [() => ({ name: t.union({ a: t.string() }).flat("type") }), "must be objects if there is a tag"],
])("mistake %# is named", (schema, message) => {
  expect(() => acme.refine(serverWith({ name: t.string() }).server, { schema })).toThrow(message);
});

test("a flat union without a tag is told by what fits, and a tag that is not known is an error", async () => {
  const source = t.union({
    any: t.object({ url: t.string().optional() }),
    git: t.object({ url: t.string(), ref: t.string() }),
    count: t.int(),
  });
  const { api, server } = serverWith({ source: source.flat(), pet: t.union({ cat: t.object({}) }).flat("type") });
  const it = tester(server);
  for (const [key, value] of Object.entries({ any: { url: "u" }, git: { url: "u", ref: "r" }, count: 0 })) {
    expect((await it.apply({ source: { [key]: value }, pet: { cat: {} } })).source).toEqual({ [key]: value });
    expect(api.stored).toMatchObject({ source: value, pet: { type: "cat" } });
  }
  api.stored.pet.type = "dog";
  await expect(it.plan({ source: { count: 0 }, pet: { cat: {} } })).rejects.toThrow(
    'type is "dog", which is none of cat',
  );
});

test("parsed JSON keeps long integers, and its spelling", async () => {
  const { api, server } = serverWith({ policy: t.json().parsed() });
  const policy = '{ "id": 9007199254740993, "ratio": 0.5 }';
  expect(await tester(server).apply({ policy })).toMatchObject({ policy });
  expect(api.stored.policy).toEqual({ id: 9007199254740993n, ratio: 0.5 });
});

test("a variant can be added to a flat union", async () => {
  const pet = t
    .union({ cat: t.object({}) })
    .flat("type")
    .refine(() => ({ dog: t.object({ name: t.string() }) }));
  const given = { pet: { dog: { name: "d" } } };
  expect(await tester(serverWith({ pet }).server).apply(given)).toMatchObject(given);
});
