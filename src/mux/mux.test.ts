import { expect, test } from "bun:test";
import { defineProvider, mux, t } from "../index.ts";
import { asModule } from "../provider/module.ts";
import { loadEntries } from "./mux.ts";
import { Router } from "./router.ts";

const provider = (options = {}) => defineProvider({ address: "acme/acme", schema: { zone: t.string() }, ...options });
const source = (owner, name) => owner.dataSource({ name, schema: {}, read() {} });
const resource = (owner, name) => owner.resource({ name, schema: {}, create() {}, read: () => ({}), delete() {} });
const BOTH = /mux\.test\.ts:(\d+) and \S*mux\.test\.ts:(?!\1)\d+/.source;

function joined(a, b, inFirst = [], inSecond = []) {
  const first = a.module(inFirst);
  const second = b.module(inSecond);
  return () => mux([first, second]);
}

test("each kind has names of its own, and a call goes to the module that owns the type", () => {
  const [a, b] = [provider(), provider()];
  const [made, looked] = [resource(a, "server"), source(b, "server")];
  const router = new Router(asModule(mux([joined(a, b, [made], [looked])(), a.module([])]), "test"));
  expect(router.find("resource", "acme_server")).toBe(made);
  expect(router.find("dataSource", "acme_server")).toBe(looked);
  expect(router.providers).toEqual([made.provider, looked.provider]);
  expect(() => router.find("ephemeral", "acme_server")).toThrow("Unknown ephemeral resource");
});

test("a name in two modules is refused, naming both", () => {
  const [a, b] = [provider(), provider()];
  expect(joined(a, b, [resource(a, "server")], [resource(b, "server")])).toThrow(
    new RegExp(`${BOTH} both define the resource acme_server`),
  );
});

test("a name twice in one module is refused", () => {
  const a = provider();
  expect(joined(a, a, [source(a, "zone"), source(a, "zone")])).toThrow("lists twice the data source acme_zone");
});

test.each([
  [
    { address: "other/acme" },
    "have different addresses: registry.terraform.io/acme/acme and registry.terraform.io/other/acme",
  ],
  [{ schema: {} }, "have configuration schemas that differ at `zone`"],
  [{ schema: { zone: t.string(), region: t.string() } }, "have configuration schemas that differ at `region`"],
  [{ schema: { zone: t.int() } }, "have configuration schemas that differ at `zone`"],
  [{ schema: { zone: t.string().sensitive() } }, "have configuration schemas that differ at `zone`"],
  [{ schema: { zone: t.string().env("ZONE") } }, "have configuration schemas that differ at `zone`"],
])("modules that disagree are refused, naming both: %#", (options, message) => {
  expect(joined(provider(), provider(options))).toThrow(new RegExp(`${BOTH} ${message}`));
});

test("the order of attributes and the spelling of the address make no difference", () => {
  const [x, y] = [t.string(), t.list(t.int()).default([1])];
  const other = provider({ address: "Registry.Terraform.io/Acme/acme", schema: { y, x } });
  expect(joined(provider({ schema: { x, y } }), other)().address).toBe("registry.terraform.io/acme/acme");
});

test("a module may leave out the meta schema, but not have another", () => {
  const withMeta = provider({ meta: { team: t.string() } });
  expect([...new Router(joined(provider(), withMeta)()).meta.root.members.keys()]).toEqual(["team"]);
  expect(joined(withMeta, provider({ meta: { team: t.int() } }))).toThrow("have meta schemas that differ at `team`");
});

test("what is not a module is refused with the fix", async () => {
  expect(() => mux([])).toThrow("at least one module");
  expect(() => mux([provider()])).toThrow("Item 0 of mux(): expected a provider module");
  await expect(loadEntries([{ name: "a.ts", load: async () => ({}) }])).rejects.toThrow(
    /a\.ts: .*export default provider\.module/,
  );
});
