/** Generated providers under real Terraform: one API for each way that APIs have of doing things. */
import { expect, test } from "bun:test";
import {
  array,
  boolean,
  crud,
  documentOf,
  id,
  integer,
  missing,
  object,
  op,
  projects,
  query,
  ref,
  serve,
  string,
} from "./api.ts";
import { typeErrors } from "./project.ts";

const { base, generated, terraform } = projects();

/** An API that keeps one object at /things/1, and passes it through `shown` on the way out. */
function things({ shown = (thing) => thing, made = shown, update = (thing, body) => ({ ...thing, ...body }) } = {}) {
  const store = { thing: undefined };
  const change = ({ body }) => {
    store.thing = update(store.thing, body);
    return shown(store.thing);
  };
  const api = serve({
    "POST /things": ({ body }) => {
      store.thing = { id: "1", ...body };
      return made(store.thing);
    },
    "GET /things/1": () => (store.thing ? shown(store.thing) : missing()),
    "PATCH /things/1": change,
    "PUT /things/1": change,
    "DELETE /things/1": () => void delete store.thing,
  });
  return Object.assign(api, { store });
}

const thing = (body) => `resource "acme_thing" "it" {\n${body}\n}`;

test("a nested path, envelopes, an id under another name, and requests that differ from replies", async () => {
  const hook = object({
    hookId: string,
    targetUrl: string,
    region: string,
    retries: integer,
    createdAt: { type: "string", format: "date-time" },
  });
  const creation = object(
    { targetUrl: string, region: string, retries: { type: "integer", default: 3, minimum: 0 }, signingSecret: string },
    ["targetUrl"],
  );
  const wrapped = (schema) => object({ webhook: schema });
  const project = await generated(
    documentOf({
      "/projects/{project_id}/webhooks": {
        post: op({ body: wrapped(creation), reply: object({ webhook: hook, verify_token: string }) }),
      },
      "/projects/{projectId}/webhooks/{hook_id}": {
        get: op({ reply: wrapped(hook) }),
        patch: op({ body: wrapped(object({ targetUrl: string, retries: integer })) }),
        delete: op(),
      },
    }),
  );
  const hooks = new Map();
  using api = serve({
    "POST /projects/:project/webhooks": ({ body: { webhook }, params }) => {
      const { signingSecret, ...kept } = webhook;
      const hookId = `h${api.sent("POST /projects/:project/webhooks").length}`;
      hooks.set(`${params.project}/${hookId}`, { region: "eu", ...kept, hookId, createdAt: "2030-01-01T00:00:00Z" });
      return { webhook: hooks.get(`${params.project}/${hookId}`), verify_token: "told-once" };
    },
    "GET /projects/:project/webhooks/:id": ({ params }) => {
      const webhook = hooks.get(`${params.project}/${params.id}`);
      return webhook ? { webhook } : missing();
    },
    "PATCH /projects/:project/webhooks/:id": ({ params, body }) =>
      void Object.assign(hooks.get(`${params.project}/${params.id}`), body.webhook),
    "DELETE /projects/:project/webhooks/:id": ({ params }) => void hooks.delete(`${params.project}/${params.id}`),
  });
  const tf = await terraform(project, api);
  const config = (url, more = "") => `
    resource "acme_webhook" "it" {
      project_id     = "p 1"
      target_url     = "${url}"
      signing_secret = "hush"
      ${more}
    }
    data "acme_webhook" "it" {
      project_id = acme_webhook.it.project_id
      hook_id    = acme_webhook.it.hook_id
    }`;

  await tf.apply(config("a"));
  expect(api.requests[0].body).toEqual({ webhook: { targetUrl: "a", retries: 3, signingSecret: "hush" } });
  expect(await tf.apply(config("b"))).toMatchObject({ "acme_webhook.it": "update" });
  expect(api.sent("PATCH /projects/:project/webhooks/:id").map(({ body }) => body)).toEqual([
    { webhook: { targetUrl: "b" } },
  ]);
  expect(await tf.state("acme_webhook.it")).toMatchObject({ hook_id: "h1", region: "eu", verify_token: "told-once" });
  expect(await tf.state("data.acme_webhook.it")).toMatchObject({ target_url: "b" });
  expect((await tf.workspace.run("show")).stdout).not.toMatch(/hush|told-once/);

  // The secret forces a replacement and cannot be read, yet an import replaces nothing.
  await tf.reimport("acme_webhook.it", "p 1/h1");
  expect(await tf.apply(config("b"))).toMatchObject({ "acme_webhook.it": "update" });
  expect([...hooks.keys()]).toEqual(["p 1/h1"]);
  expect(await tf.apply(config("b", 'region = "us"'))).toMatchObject({ "acme_webhook.it": "replace" });
  expect((await tf.workspace.run("import", "-config=.", "acme_webhook.it", "h1")).code).toBe(1);
  await tf.workspace.destroy();
  expect(hooks.size).toBe(0);
});

test("a member that is never returned causes no diff, and one that has been cleared does", async () => {
  const project = await generated(
    documentOf(crud("/things", object({ id, seed: string, note: string, on: boolean, tags: array(string) }))),
  );
  using api = things({
    shown: ({ seed, ...rest }) => Object.fromEntries(Object.entries(rest).filter(([, value]) => value)),
  });
  const tf = await terraform(project, api);
  await tf.apply(thing('seed = "s"\nnote = "n"\non = true\ntags = ["a"]'));
  await tf.apply(thing('seed = "s"\nnote = "n"\non = false\ntags = ["a"]'));
  api.store.thing.tags = undefined;
  expect(await tf.apply(thing('seed = "s"\nnote = "n"\non = false\ntags = ["a"]'))).toEqual({
    "acme_thing.it": "update",
  });
  expect(api.sent("PATCH /things/1").at(-1).body).toEqual({ tags: ["a"] });
});

test.each([["****"], [""], [null], [undefined]])(
  "a secret that later replies give as %j stays in state",
  async (mask) => {
    const schema = object({
      id,
      name: string,
      api_key: { ...string, readOnly: true },
      login: { ...object({ user: string, password: string }), readOnly: true },
    });
    const paths = crud("/things", schema);
    paths["/things"].post = op({
      body: schema,
      reply: object({ id, api_key: string, login: schema.properties.login }),
    });
    using api = things({
      made: (one) => ({ ...one, api_key: "key-1", login: { user: "u", password: "word-1" } }),
      shown: (one) => ({ ...one, api_key: mask, login: { user: "u", password: mask } }),
    });
    const tf = await terraform(await generated(documentOf(paths)), api);
    await tf.apply(thing('name = "a"'));
    await tf.apply(thing('name = "b"'));
    expect(await tf.state("acme_thing.it")).toMatchObject({
      name: "b",
      api_key: "key-1",
      login: { password: "word-1" },
    });
  },
);

test("a PUT keeps what the API chose, at any depth, and sends nothing that is read-only", async () => {
  const disk = object({ label: string, gb: integer, serial: id }, ["label"]);
  const schema = object({
    id,
    name: string,
    plan: string,
    note: { ...string, nullable: true },
    disks: array(disk),
    tags: { type: "object", additionalProperties: string },
  });
  const filled = (one) => ({
    ...one,
    id: "1",
    disks: one.disks.map((each) => ({ gb: 1, ...each, serial: `s-${each.label}` })),
  });
  using api = things({ shown: filled, update: (_, body) => body });
  const tf = await terraform(await generated(documentOf(crud("/things", schema, "put"))), api);
  await tf.apply(thing('name = "a"\nnote = "n"\ndisks = [{ label = "x" }]\ntags = { a = "1", b = "2" }'));
  Object.assign(api.store.thing, { plan: "gold", disks: [{ label: "x", gb: 50 }] });
  await tf.apply(thing('name = "b"\ndisks = [{ label = "x" }]\ntags = { a = "1" }'));
  expect(api.store.thing).toEqual({ name: "b", plan: "gold", disks: [{ label: "x", gb: 50 }], tags: { a: "1" } });
});

test("a merge patch removes an entry by null, and a JSON Patch by a step", async () => {
  const schema = object({
    id,
    name: string,
    hint: { ...string, writeOnly: true },
    tags: { type: "object", additionalProperties: string },
  });
  const bodies = [];
  for (const [type, body] of [
    ["application/merge-patch+json", schema],
    ["application/json-patch+json", array(object({ op: string, path: string }))],
  ]) {
    const paths = crud("/things", schema);
    paths["/things/{id}"].patch = op({ body, type, reply: schema });
    using api = things({ update: (one) => ({ ...one, tags: { a: "3" } }) });
    const tf = await terraform(await generated(documentOf(paths)), api);
    await tf.apply(thing('name = "a"\nhint = "h"\ntags = { a = "1", b = "2" }'));
    await tf.apply(thing('name = "a"\ntags = { a = "3" }'));
    const [{ headers, body: sent }] = api.sent("PATCH /things/1");
    bodies.push([headers.get("content-type"), sent]);
  }
  expect(bodies).toEqual([
    ["application/merge-patch+json", { hint: null, tags: { a: "3", b: null } }],
    [
      "application/json-patch+json",
      [
        { op: "remove", path: "/hint" },
        { op: "add", path: "/tags", value: { a: "3" } },
      ],
    ],
  ]);
});

test("unions, recursion, free-form data, long integers and awkward names make the round trip", async () => {
  const schemas = {
    Base: object({ kind: string, priority: integer }, ["kind"]),
    Email: { allOf: [ref("Base"), object({ address: string, verified: { ...boolean, readOnly: true } }, ["address"])] },
    Silent: { allOf: [ref("Base")] },
    Channel: {
      oneOf: [ref("Email"), ref("Silent")],
      discriminator: { propertyName: "kind", mapping: { "E-Mail": "Email", none: "Silent" } },
    },
    Filter: object({ field: string, any: array(ref("Filter")) }),
    Thing: object({
      id,
      channel: ref("Channel"),
      fallbacks: array(ref("Channel")),
      source: {
        oneOf: [{ title: "Git", ...object({ repo: string }, ["repo"]) }, object({ image: string }, ["image"]), string],
      },
      filter: ref("Filter"),
      extra: { type: "object" },
      size: { type: "integer", format: "int64" },
      count: integer,
      "2fa": boolean,
      maxAge: integer,
      max_age: integer,
      constructor: string,
      grid: array(array(object({ x: integer, y: id }))),
    }),
  };
  const answer = (channel) =>
    channel.kind === "E-Mail" ? { priority: 1, ...channel, verified: false } : { priority: 0, ...channel };
  using api = things({
    shown: (one) => ({ ...one, channel: answer(one.channel), fallbacks: one.fallbacks.map(answer) }),
  });
  const tf = await terraform(await generated(documentOf(crud("/things", ref("Thing")), schemas)), api);
  const config = (channel, source) =>
    thing(`
      channel     = ${channel}
      fallbacks   = [{ none = {} }, { e_mail = { address = "b" } }]
      source      = ${source}
      filter      = { field = "a", any = jsonencode([{ field = "b", any = [] }]) }
      extra       = { list = [1, "two"] }
      size        = 5
      thing_count = 2
      _2fa        = true
      max_age     = 1
      max_age_2   = 2
      constructor = "c"
      grid        = [[{ x = 1 }]]`);

  await tf.apply(config('{ e_mail = { address = "a" } }', '{ git = { repo = "r" } }'));
  expect(api.store.thing).toEqual({
    id: "1",
    channel: { kind: "E-Mail", address: "a" },
    fallbacks: [{ kind: "none" }, { kind: "E-Mail", address: "b" }],
    source: { repo: "r" },
    filter: { field: "a", any: [{ field: "b", any: [] }] },
    extra: { list: [1, "two"] },
    size: 5,
    count: 2,
    "2fa": true,
    max_age: 1,
    maxAge: 2,
    constructor: "c",
    grid: [[{ x: 1 }]],
  });
  await tf.apply(config('{ e_mail = { address = "c" } }', '{ image = { image = "i" } }'));
  await tf.apply(config("{ none = { priority = 4 } }", '{ string = "s" }'));
  expect(api.store.thing).toMatchObject({ channel: { kind: "none", priority: 4 }, source: "s" });
  await tf.reimport("acme_thing.it", "1");
  expect(await tf.changes()).toEqual([]);
});

test("an id past 2^53 keeps its digits", async () => {
  const big = "9007199254740993";
  const reply = () => new Response(`{"id": ${big}, "name": "a"}`, { headers: { "content-type": "application/json" } });
  using api = serve({ "POST /things": reply, [`GET /things/${big}`]: reply });
  const schema = object({ id: { type: "integer", format: "int64", readOnly: true }, name: string });
  const tf = await terraform(await generated(documentOf(crud("/things", schema))), api);
  await tf.apply(thing('name = "a"'));
  await tf.reimport("acme_thing.it", big);
  expect((await tf.workspace.state()).get("acme_thing.it").id).toBe(BigInt(big));
});

test("forms with their own spelling, an update by POST, and a member that only the update takes", async () => {
  const type = "application/x-www-form-urlencoded";
  const reply = object({ sid: string, friendly_name: string, status: string });
  const project = await generated(
    documentOf({
      "/Things.json": { post: op({ body: object({ FriendlyName: string }, ["FriendlyName"]), type, reply }) },
      "/Things/{Sid}.json": {
        get: op({ reply }),
        post: op({ body: object({ FriendlyName: string, Status: string }), type, reply }),
        delete: op(),
      },
    }),
  );
  const stored = { sid: "T1", status: "active" };
  const take = ({ body }) =>
    Object.assign(stored, {
      friendly_name: body.FriendlyName ?? stored.friendly_name,
      status: body.Status ?? stored.status,
    });
  using api = serve({ "POST /Things.json": take, "POST /Things/T1.json": take, "GET /Things/T1.json": () => stored });
  const tf = await terraform(project, api);
  await tf.apply(thing('friendly_name = "a & b"\nstatus = "paused"'));
  await tf.apply(thing('friendly_name = "c"'));
  expect(api.requests.filter(({ text }) => text).map(({ text }) => text)).toEqual([
    "FriendlyName=a+%26+b",
    "Status=paused",
    "FriendlyName=c",
  ]);
});

test("an id in the Location header, and parameters that every request needs", async () => {
  const parameters = [
    query("api-version", { type: "string", default: "2030-01" }, true),
    { name: "X-Tenant", in: "header", required: true, schema: string },
  ];
  const schema = object({ id, name: string });
  const paths = crud("/things", schema);
  paths["/things"].post = op({ body: schema, status: 201, headers: { Location: { schema: string } } });
  for (const item of Object.values(paths)) item.parameters = parameters;
  using api = things({ made: () => new Response(null, { status: 201, headers: { location: "/things/1" } }) });
  const tf = await terraform(await generated(documentOf(paths)), api);
  await tf.apply(thing('name = "a"\nx_tenant = "t"'));
  await tf.reimport("acme_thing.it", "1/t");
  expect(await tf.changes()).toEqual([]);
  expect(
    new Set(api.requests.map(({ query, headers }) => `${query["api-version"]} ${headers.get("x-tenant")}`)),
  ).toEqual(new Set(["2030-01 t"]));
});

test("a create by PUT does not take over an object that exists", async () => {
  const schema = object({ name: string, size: integer });
  const project = await generated(
    documentOf({
      "/buckets/{name}": {
        put: op({ body: schema, reply: schema, status: 201 }),
        get: op({ reply: schema }),
        delete: op(),
      },
    }),
  );
  const buckets = new Map([["theirs", { name: "theirs", size: 9 }]]);
  using api = serve({
    "PUT /buckets/:name": ({ params, body }) => buckets.set(params.name, body).get(params.name),
    "GET /buckets/:name": ({ params }) => buckets.get(params.name) ?? missing(),
    "DELETE /buckets/:name": ({ params }) => void buckets.delete(params.name),
  });
  const tf = await terraform(project, api);
  const config = (name) => `resource "acme_bucket" "it" {\nname = "${name}"\nsize = 1\n}`;
  await tf.apply(config("mine"));
  await expect(tf.apply(config("theirs"))).rejects.toThrow("The object exists already");
  expect([...buckets.values()]).toEqual([{ name: "theirs", size: 9 }]);
});

test("a singleton keeps the settings that are not configured, and outlives its resource", async () => {
  const schema = object({ theme: { ...string, default: "light" }, locale: string });
  const project = await generated(
    documentOf({ "/teams/{id}/settings": { get: op({ reply: schema }), put: op({ body: schema }) } }),
  );
  let settings = { theme: "dark", locale: "en" };
  using api = serve({
    "GET /teams/t1/settings": () => settings,
    "PUT /teams/t1/settings": ({ body }) => {
      settings = body;
    },
  });
  const tf = await terraform(project, api);
  await tf.apply('resource "acme_settings" "it" {\nteam_id = "t1"\nlocale = "de"\n}');
  await tf.reimport("acme_settings.it", "t1");
  expect(await tf.changes()).toEqual([]);
  expect((await tf.workspace.destroy()).warnings).toMatchObject([{ summary: "The object is still there" }]);
  expect(settings).toEqual({ theme: "dark", locale: "de" });
});

test("many objects are refreshed from their parent's pages, and one with no read is found there", async () => {
  const schema = object({ id, name: string });
  const page = object({ data: array(schema), meta: object({ next_cursor: string }) });
  const collection = {
    post: op({ body: schema, reply: schema }),
    get: op({ reply: page, parameters: [query("cursor", string)] }),
  };
  const project = await generated(
    documentOf({
      "/teams/{team}/things": collection,
      "/teams/{team}/things/{id}": { get: op({ reply: schema }), delete: op() },
      "/teams/{team}/members": collection,
      "/teams/{team}/members/{id}": { delete: op() },
    }),
  );
  const all = [];
  const within = ({ team, kind }) =>
    all.filter((one) => one.team === team && one.kind === kind).map(({ id, name }) => ({ id, name }));
  using api = serve({
    // Each parent counts its ids from the start.
    "POST /teams/:team/:kind": ({ params, body }) => {
      all.push({ ...params, ...body, id: String(within(params).length) });
      return within(params).at(-1);
    },
    "GET /teams/:team/:kind": ({ params, query: { cursor = 0 } }) => {
      const data = within(params).slice(+cursor, +cursor + 10);
      return { data, meta: { next_cursor: data.length === 10 ? String(+cursor + 10) : null } };
    },
    "GET /teams/:team/:kind/:id": ({ params }) => within(params).find((one) => one.id === params.id) ?? missing(),
  });
  const tf = await terraform(project, api);
  await tf.apply(`
    resource "acme_thing" "it" {
      count = 50
      team  = "t\${count.index % 2}"
      name  = "n\${count.index}"
    }
    resource "acme_member" "it" {
      count = 12
      team  = "t0"
      name  = "m\${count.index}"
    }`);
  expect(api.sent("GET /teams/:team/:kind/:id")).toHaveLength(30);
  const [gone] = all.splice(
    all.findLastIndex(({ kind }) => kind === "members"),
    1,
  );
  expect(await tf.changes()).toEqual([[`acme_member.it[${gone.name.slice(1)}]`, "create"]]);
});

test("every project above type-checks", async () => {
  expect(await typeErrors(base)).toBe("");
});
