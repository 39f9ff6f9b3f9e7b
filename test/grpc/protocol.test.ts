/** A compiled provider over gRPC with mutual TLS, held to the rules of the newest releases whichever one is installed. */
import { describe, expect, test } from "bun:test";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launch } from "../../src/client/launch.ts";
import { build } from "../support/build.ts";
import { Core } from "./core/core.ts";
import { actions } from "./scenarios/actions.ts";
import { deferral } from "./scenarios/deferral.ts";
import { identity } from "./scenarios/identity.ts";
import { lists } from "./scenarios/lists.ts";
import { provider } from "./scenarios/provider.ts";
import { stateStores } from "./scenarios/state-stores.ts";

const shared = { ...provider, ...identity, ...lists, ...actions, ...deferral };
const SCENARIOS = { 5: shared, 6: { ...shared, ...stateStores } };

/** Plays a scenario against a process of its own, and gives the RPCs that it was served. */
async function play(protocol, scenario) {
  const root = await mkdtemp(join(tmpdir(), "terrabun-lab-"));
  try {
    const { executable } = await build("test/grpc/provider/index.ts");
    await using plugin = await launch(executable, { protocols: [protocol] });
    expect(plugin.handshake).toMatchObject({ protocol, certificate: expect.stringContaining("CERTIFICATE") });
    const core = new Core(plugin, root);
    await core.loadSchemas();
    await scenario(core);
    return core.served;
  } finally {
    await rm(root, { recursive: true });
  }
}

/** Every RPC of every service in a protocol's definition. */
async function declared(protocol) {
  const text = await Bun.file(join(import.meta.dir, `../../proto/tfplugin${protocol}.proto`)).text();
  return [...text.matchAll(/^service (\w+) \{(.*?)^\}/gms)].flatMap(([, service, body]) =>
    Array.from(body.matchAll(/\brpc\s+(\w+)/g), ([, name]) => `tfplugin${protocol}.${service}/${name}`),
  );
}

describe.each([5, 6])("protocol %d", (protocol) => {
  // Each scenario is played once, by whichever test first needs it, so the tests hold in any order or alone.
  const played = new Map();
  const once = (name) => played.getOrInsertComputed(name, () => play(protocol, SCENARIOS[protocol][name]));
  const names = Object.keys(SCENARIOS[protocol]);

  for (const name of names) test(name, () => once(name).then(() => {}));

  test("every RPC in the protocol's definition has been served without an error", async () => {
    const served = new Set();
    for (const name of names) for (const rpc of await once(name)) served.add(rpc);
    expect([...served].sort()).toEqual((await declared(protocol)).sort());
  });
});
