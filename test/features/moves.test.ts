import { expect, test } from "bun:test";
import { t } from "terrabun";
import { DEFAULT_HOST, MOVES_NAME_NO_ADDRESS, needs } from "../support/cli.ts";
import { demo, id, inState, open, PROTOCOLS, texts } from "./support.ts";

function providers() {
  const seen = [];
  const old = (name, version) => ({
    name,
    schema: { id, label: t.string() },
    ...inState,
    create: ({ plan, privateData }) => privateData.set("etag", `etag-${plan.label}`) ?? { id: `id-${plan.label}` },
    ...(version && { version, upgrades: { 0: ({ state }) => state } }),
  });
  const move = (context) => {
    const { state, version, provider } = context;
    seen.push([provider, version, "client" in context]);
    return state.label === "refused" ? null : { id: state.id, name: state.label, secret: "never-stored" };
  };
  const legacy = demo((legacy) => legacy.resource(old("box", 1)), { address: "terrabun/legacy" });
  const current = demo((demo) => [
    demo.resource(old("box")),
    demo.resource(old("stranger")),
    demo.resource({
      name: "server",
      schema: {
        id,
        name: t.string(),
        size: t.int().default(1),
        etag: t.string().computed(),
        secret: t.string().optional().writeOnly(),
      },
      ...inState,
      read: ({ state, privateData }) => ({ ...state, etag: privateData.get("etag") }),
      moveFrom: { demo_box: move, legacy_box: move },
    }),
  ]);
  return { seen, both: [legacy, current] };
}

const told = (name) => (MOVES_NAME_NO_ADDRESS ? name : `${DEFAULT_HOST}/terrabun/${name}`);
const source = (type, name) => `resource "${type}" "${name}" { label = "${name}" }\n`;
const moved = (type, name) =>
  `resource "demo_server" "${name}" { name = "${name}" }\nmoved {\n  from = ${type}.${name}\n  to = demo_server.${name}\n}\n`;

needs("moves across types").describe.each(PROTOCOLS)("moves on protocol %d", (protocol) => {
  test("cross types and providers with their private data, and need no client", async () => {
    const { seen, both } = providers();
    await using workspace = await open(protocol, both, source("demo_box", "a") + source("legacy_box", "b"));
    await workspace.apply();
    await workspace.write(moved("demo_box", "a") + moved("legacy_box", "b"));
    expect((await workspace.apply()).actions).toEqual({ "demo_server.a": "move", "demo_server.b": "move" });
    expect(seen.sort()).toEqual([
      [told("demo"), 0, false],
      [told("legacy"), 1, false],
    ]);
    const state = await workspace.state();
    expect(Object.keys(state.resources)).toEqual(["demo_server.a", "demo_server.b"]);
    expect(state.get("demo_server.b")).toEqual({ id: "id-b", name: "b", size: 1, etag: "etag-b", secret: null });
  });

  test("are refused from an unlisted type, or by the handler, and the source stays", async () => {
    await using workspace = await open(
      protocol,
      providers().both,
      source("demo_stranger", "a") + source("demo_box", "refused"),
    );
    await workspace.apply();
    await workspace.write(moved("demo_stranger", "a") + moved("demo_box", "refused"));
    const errors = texts((await workspace.apply({ allowErrors: true })).errors).sort();
    expect(errors[0].includes("may need that provider's full address")).toBe(MOVES_NAME_NO_ADDRESS);
    expect(errors).toEqual([
      expect.stringContaining("demo_box cannot be moved to demo_server: It does not take version 0"),
      expect.stringContaining(
        "demo_stranger cannot be moved to demo_server: It takes moves only from demo_box, legacy_box.",
      ),
    ]);
    expect(Object.keys((await workspace.state()).resources)).toEqual(["demo_box.refused", "demo_stranger.a"]);
  });
});
