/** Shorthand for documents, and an API on loopback that a generated provider is tried against with real Terraform. */
import { afterAll } from "bun:test";
import { Workspace } from "../../src/testing/index.ts";
import { folders } from "../kit/cli.ts";
import { generateInto, link } from "./project.ts";

export const [string, integer, boolean] = ["string", "integer", "boolean"].map((type) => ({ type }));
export const id = { type: "string", readOnly: true };
export const object = (properties, required = []) => ({ type: "object", properties, required });
export const array = (items) => ({ type: "array", items });
export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const json = (schema, type = "application/json") => ({ content: { [type]: { schema } } });
export const query = (name, schema, required = false) => ({ name, in: "query", schema, required });

/** An operation. `body` and `reply` are schemas. */
export const op = ({ body, type, reply, status = reply ? 200 : 204, headers, ...more } = {}) => ({
  ...(body && { requestBody: json(body, type) }),
  responses: { [status]: { description: "", headers, ...(reply && json(reply)) } },
  ...more,
});

export const documentOf = (paths, schemas = {}, more = {}) => ({
  openapi: "3.0.3",
  info: { title: "Acme", version: "1" },
  paths,
  ...more,
  components: { schemas, ...more.components },
});

/** The usual two paths of a collection whose requests and replies are `schema`. */
export const crud = (path, schema, update = "patch") => ({
  [path]: { post: op({ body: schema, reply: schema, status: 201 }) },
  [`${path}/{id}`]: { get: op({ reply: schema }), [update]: op({ body: schema, reply: schema }), delete: op() },
});

export const missing = () => Response.json({ message: "no such thing" }, { status: 404 });

/** `handlers` go by `METHOD /path/:parameter`, and return data, a Response, or nothing for a 204. */
export function serve(handlers) {
  const requests = [];
  const routes = {};
  for (const [label, handle] of Object.entries(handlers)) {
    const [method, path] = label.split(" ");
    routes[path] ??= {};
    routes[path][method] = async (request) => {
      const [text, url, { headers, params }] = [await request.text(), new URL(request.url), request];
      const body = /json/.test(headers.get("content-type"))
        ? JSON.parse(text)
        : Object.fromEntries(new URLSearchParams(text));
      const seen = { label, body, text, headers, params, query: Object.fromEntries(url.searchParams) };
      requests.push(seen);
      const result = await handle(seen);
      return result instanceof Response
        ? result
        : result === undefined
          ? new Response(null, { status: 204 })
          : Response.json(result);
    };
  }
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    routes,
    fetch: () => new Response("no route", { status: 400 }),
  });
  return {
    url: server.url.origin,
    requests,
    sent: (label) => requests.filter((request) => request.label === label),
    [Symbol.dispose]: () => server.stop(true),
  };
}

/** Gives `generated(document)`, whose projects lie side by side in `base`. */
export function projects() {
  const base = link(folders()());
  let count = 0;
  const open = [];
  afterAll(() => Promise.all(open.map((workspace) => workspace.close())));
  const generated = (document, settings) => generateInto(`${base}/${count++}`, document, settings);

  /** `apply` also demands that a second plan is empty. */
  async function terraform(project, api, settings = "") {
    const workspace = await Workspace.create({ provider: await project.load() });
    open.push(workspace);
    const write = (config) => workspace.write(`provider "acme" {\nendpoint = "${api.url}"\n${settings}\n}\n${config}`);
    const changes = async () =>
      Object.entries((await workspace.plan()).actions).filter(([address]) => !address.startsWith("data."));
    return {
      workspace,
      write,
      changes,
      async apply(config) {
        await write(config);
        const { actions } = await workspace.apply();
        const left = await changes();
        if (left.length > 0)
          throw new Error(`The plan after the apply is not empty:\n${(await workspace.run("plan")).stdout}`);
        return actions;
      },
      state: async (address) => (await workspace.state()).get(address),
      async reimport(address, id) {
        await workspace.run("state", "rm", address);
        await workspace.import(address, id);
      },
    };
  }
  return { base, generated, terraform };
}
