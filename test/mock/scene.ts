/** Real Terraform, a provider with one resource, and the mock API, for a test to play through. */
import { expect } from "bun:test";
import { defineProvider, t } from "terrabun";
import { restClient, restResource } from "terrabun/rest";
import { Workspace } from "terrabun/testing";
import { MockApi } from "./api.ts";
import type { Quirks } from "./quirks.ts";

export const id = t.string().computed().stable();

export const THING = "acme_thing.it";

/** The routes of an object with an id. */
export const BY_ID = {
  create: "POST /things",
  read: "GET /things/{id}",
  update: "PATCH /things/{id}",
  delete: "DELETE /things/{id}",
};

/** The routes of an object at a name that users choose, for an API with `key: "name"`. */
export const BY_NAME = {
  create: "PUT /things/{name}",
  read: "GET /things/{name}",
  update: "PUT /things/{name}",
  delete: "DELETE /things/{name}",
};

/** The same as `BY_ID`, by hand. */
export const HANDLERS = {
  create: ({ client, plan }) => client.post("/things", { body: plan }),
  read: ({ client, state }) => client.get("/things/{id}", { path: state }),
  update: ({ client, state, changes }) => client.patch("/things/{id}", { path: state, body: changes.mergePatch }),
  delete: ({ client, state }) => client.delete("/things/{id}", { path: state }),
  import: "id",
};

const SCHEMA = { id, name: t.string(), note: t.string().optional() };

interface Setup {
  quirks?: Quirks;
  /** Options of the client. */
  client?: object;
  /** Options of `defineProvider`. */
  provider?: object;
  /** Gives the definitions to serve, in place of the resource alone. */
  serve?: (thing, acme) => unknown[];
}

const texts = (diagnostics) => diagnostics.map(({ summary, detail }) => `${summary}: ${detail}`).join("\n");

async function open({ quirks, client, provider, serve = (thing) => [thing] }: Setup, define) {
  const api = new MockApi(quirks);
  const endpoint = { url: api.url };
  const acme = defineProvider({
    address: "registry.terraform.io/acme/acme",
    configure: () => restClient({ baseUrl: endpoint.url, retry: { attempts: 3, delay: 1 }, ...client }),
    ...provider,
  });
  const thing = define(acme);
  const workspace = await Workspace.create({ provider: acme.module(serve(thing, acme)) });

  /** Writes the resource's arguments, with more blocks beside it. Without any, the configuration stays. */
  async function write(values?: object, more = {}) {
    if (!values) return;
    const resource = { acme_thing: { it: values }, ...more.resource };
    await workspace.write({ "main.tf.json": JSON.stringify({ ...more, resource }) });
  }
  const outcomeOf = ({ actions, errors, warnings }) => ({
    actions,
    action: actions[THING],
    errors: texts(errors),
    warnings: texts(warnings),
  });

  const scene = {
    api,
    endpoint,
    workspace,
    thing,
    write,
    async plan(values?: object, more?: object) {
      await write(values, more);
      return outcomeOf(await workspace.plan({ allowErrors: true }));
    },
    /** Applies, whether or not that fails. */
    async attempt(values?: object, more?: object, args = []) {
      await write(values, more);
      return outcomeOf(await workspace.apply({ allowErrors: true, args }));
    },
    /** Applies, which must succeed and leave nothing to plan. */
    async apply(values?: object, more?: object) {
      const outcome = await scene.attempt(values, more);
      expect(outcome.errors).toBe("");
      expect(await scene.plan()).toMatchObject({ actions: {}, errors: "" });
      return outcome;
    },
    async destroy(args = []) {
      return outcomeOf(await workspace.destroy({ allowErrors: true, args }));
    },
    /** The resource's values, or `undefined` if state does not have it. */
    async state() {
      return (await workspace.state()).resources[THING]?.values;
    },
    async [Symbol.asyncDispose]() {
      await workspace.close();
      await api[Symbol.asyncDispose]();
    },
  };
  return scene;
}

/** `acme_thing` as a `restResource`. It waits less than usual for a read to catch up. */
export function restScene(options = {}, setup: Setup = {}) {
  return open(setup, (acme) => restResource(acme, { name: "thing", schema: SCHEMA, ...BY_ID, lag: 400, ...options }));
}

/** `acme_thing` with handlers. */
export function handlerScene(options = {}, setup: Setup = {}) {
  return open(setup, (acme) => acme.resource({ name: "thing", schema: SCHEMA, ...HANDLERS, ...options }));
}

/** A resource that is replaced whenever `expression` changes or is unknown. */
export const dependent = (expression: string) => ({
  resource: { terraform_data: { user: { triggers_replace: `\${${THING}.${expression}}` } } },
});
