import { defineProvider, t } from "terrabun";
import { restClient } from "terrabun/rest";
import { tester } from "terrabun/testing";
import { QUICK } from "./api.ts";

/** A provider with one resource, `acme_thing`, that passes its plan to the API and returns the replies. */
export function thingProvider(api, { schema = {}, client = {}, ...overrides } = {}) {
  const acme = defineProvider({
    address: "registry.terraform.io/acme/acme",
    schema: {},
    configure: () => restClient({ baseUrl: api.url, retry: QUICK, ...client }),
  });
  const thing = acme.resource({
    name: "thing",
    schema: { id: t.string().computed().stable(), ...schema },
    create: ({ client, plan }) => client.post("/things", { body: plan }),
    read: ({ client, state }) => client.get("/things/{id}", { path: state }),
    delete: ({ client, state }) => client.delete("/things/{id}", { path: state }),
    ...overrides,
  });
  return { module: acme.module([thing]), thing: tester(thing) };
}
