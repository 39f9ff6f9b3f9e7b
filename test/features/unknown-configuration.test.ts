import { describe, expect, test } from "bun:test";
import { t } from "terrabun";
import { byName, demo, id, inState, open, PROTOCOLS } from "./support.ts";

function cluster() {
  const configured = [];
  const provider = demo(
    (demo) => [
      demo.resource({
        name: "app",
        schema: { id },
        ...inState,
        create: ({ client }) => ({ id: client }),
        read: ({ client }) => ({ id: client }),
      }),
      demo.resource({
        name: "careless",
        schema: { id },
        ...inState,
        read(context) {
          try {
            return { id: context.client };
          } catch {
            return null;
          }
        },
        // A plan may do without the client.
        modifyPlan(context) {
          try {
            return context.state ? {} : { id: context.client && "id-1" };
          } catch {
            return {};
          }
        },
      }),
      demo.dataSource({ name: "nodes", schema: { id: t.string().computed() }, read: ({ client }) => ({ id: client }) }),
    ],
    {
      schema: { endpoint: t.string(), region: t.string().default("north") },
      configure: ({ config }) => configured.push(config.endpoint) && config.endpoint,
    },
  );
  return { provider, configured };
}

const config = (endpoint) => `
  resource "terraform_data" "cluster" { input = "${endpoint}" }
  provider "demo" { endpoint = terraform_data.cluster.output }
  resource "demo_app" "app" {}
  resource "demo_careless" "careless" {}`;

describe.each(PROTOCOLS)("an endpoint that is not known yet, on protocol %d", (protocol) => {
  test("lets creates be planned without a client; what needs one names the attribute and loses nothing", async () => {
    const { provider, configured } = cluster();
    await using workspace = await open(protocol, provider, config("first"));
    expect((await workspace.plan()).actions).toMatchObject({
      "demo_app.app": "create",
      "demo_careless.careless": "create",
    });
    expect(configured).toEqual([]);
    await workspace.apply({ args: ["tfplan"] });
    expect([configured, (await workspace.state()).get("demo_app.app").id]).toEqual([["first"], "first"]);

    await workspace.write(`${config("second")}\ndata "demo_nodes" "nodes" {}`);
    const unknown = expect.stringMatching(/not known yet: .* but `endpoint` in the provider block .* -target/);
    expect(byName((await workspace.apply({ allowErrors: true })).errors)).toEqual({
      app: unknown,
      careless: unknown,
      nodes: unknown,
    });

    await workspace.apply({ args: ["-target=terraform_data.cluster"] });
    expect((await workspace.apply()).actions).toEqual({});
    expect((await workspace.state()).get("data.demo_nodes.nodes").id).toBe("second");
  });
});
