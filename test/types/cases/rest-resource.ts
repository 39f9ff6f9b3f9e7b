import { defineProvider, type HandlerContext, type HandlerResult, t } from "terrabun";
import { type RestClient, restClient, restResource } from "terrabun/rest";
import { typeOf } from "./expect.ts";

const acme = defineProvider({
  address: "registry.terraform.io/acme/acme",
  schema: { project: t.string().optional() },
  configure: () => restClient({ baseUrl: "https://api.example.com" }),
});

const schema = { id: t.string().computed().stable(), name: t.string(), size: t.int().optional() };

const routes = { create: "POST /things", read: "GET /things/{id}", delete: "DELETE /things/{id}" } as const;

const thing = restResource(acme, {
  name: "thing",
  schema,
  create: ["POST /things", { call: "POST /things/{id}/start", wait: { status: "phase", success: ["up"] } }],
  read: { call: "GET /things", find: ["id"] },
  update: ({ client, state, changes }) => {
    typeOf(state.id).is<string>();
    return client.patch("/things/{id}", { path: state, body: changes.mergePatch });
  },
  delete: { call: "DELETE /things/{+id}", query: { size: "size", hard: { value: true } } },
});

acme.refine(thing, { read: (context, inherited) => inherited(context) });

// @ts-expect-error The schema has no `idd`.
restResource(acme, { name: "thing", schema, ...routes, read: "GET /things/{idd}" });
// @ts-expect-error Nor in a step.
restResource(acme, { name: "thing", schema, ...routes, update: [{ call: "PUT /things/{idd}" }] });
// @ts-expect-error A route starts with a method.
restResource(acme, { name: "thing", schema, ...routes, update: "/things/{id}" });
// @ts-expect-error The schema has no `colour`.
restResource(acme, { name: "thing", schema, ...routes, update: { call: "PUT /things/{id}", members: ["colour"] } });

const wrapped = defineProvider({
  address: "registry.terraform.io/acme/acme",
  configure: () => ({ rest: restClient({ baseUrl: "https://api.example.com" }) }),
});
restResource(wrapped, { name: "thing", schema, ...routes, client: ({ rest }) => rest });
// @ts-expect-error It must say where the client is.
restResource(wrapped, { name: "thing", schema, ...routes });

async function read({
  state,
}: HandlerContext<"read", typeof schema, RestClient>): Promise<HandlerResult<"read", typeof schema>> {
  typeOf(state.size).is<number | null>();
  return state.name === "" ? null : state;
}
restResource(acme, { name: "thing", schema, ...routes, read });

// @ts-expect-error A create owes the id.
export const withoutId: HandlerResult<"create", typeof schema> = { name: "a" };

acme.resource({
  name: "inherits",
  schema: {
    project: t.string().providerDefault("project"),
    url: t
      .string()
      .computed()
      .stable({ unless: ["project"] }),
  },
  create: ({ plan }) => {
    typeOf(plan.project).is<string>();
    return { url: plan.project };
  },
  read: ({ state }) => state,
  delete() {},
});
