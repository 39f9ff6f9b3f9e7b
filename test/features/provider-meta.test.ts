import { describe, expect, test } from "bun:test";
import { t } from "terrabun";
import { demo, open, PROTOCOLS } from "./support.ts";

const blocks = (name) => `resource "demo_thing" "a" { name = "${name}" }\ndata "demo_thing" "a" { name = "${name}" }`;

describe.each(PROTOCOLS)("provider_meta on protocol %d", (protocol) => {
  test("reaches the handlers of the module that declares it, and is null elsewhere", async () => {
    const seen = { root: {}, child: {} };
    const see =
      (handler) =>
      ({ meta, state, config }) => {
        seen[(state ?? config).name][handler] = meta;
        return handler === "read" ? state : undefined;
      };
    const handlers = ["modifyPlan", "create", "read", "planDestroy", "delete"];
    const schema = { name: t.string() };
    const provider = demo(
      (demo) => [
        demo.resource({ name: "thing", schema, ...Object.fromEntries(handlers.map((name) => [name, see(name)])) }),
        demo.dataSource({ name: "thing", schema, read: see("dataSource") }),
      ],
      { meta: { module_name: t.string(), revision: t.int().default(1) } },
    );
    await using workspace = await open(protocol, provider, `module "child" { source = "./child" }\n${blocks("root")}`);
    await workspace.write({
      "child/main.tf": `
        terraform {
          required_providers {
            demo = { source = "terrabun/demo" }
          }
          provider_meta "demo" { module_name = "network" }
        }
        ${blocks("child")}`,
    });
    await workspace.run("get");
    await workspace.apply();
    await workspace.destroy();
    const everywhere = (meta) => Object.fromEntries([...handlers, "dataSource"].map((name) => [name, meta]));
    expect(seen).toEqual({ root: everywhere(null), child: everywhere({ module_name: "network", revision: 1 }) });
  });
});
