import type { ReattachOptions } from "../../host/debug/reattach.ts";
import { serveDebug } from "../../host/debug/serve.ts";
import { containModules, logAs } from "../../host/modules.ts";
import type { Router } from "../../mux/router.ts";
import type { Protocol } from "../../protocol/rpc.ts";
import { load, type Modules, say } from "./load.ts";
import { Reloader } from "./reloader.ts";
import { serveCommand } from "./terraform.ts";

/** Polling sees every kind of save on every kind of file system. It only makes errors show early. */
const POLL_MS = 250;

/** Protocol 6 can express every provider, so no edit can change what Terraform has been told. */
function serving({ address }: Router, protocol: Protocol = 6): Omit<ReattachOptions, "router"> {
  logAs(address.name, "person");
  return { address: address.source, protocol };
}

/** Serves until Ctrl-C. Each connection gets the code as it is saved at that moment. */
export async function serveAndReload(modules: Modules, reattachFile: string | undefined): Promise<never> {
  // Earlier versions cannot tell a plugin which files they load.
  if (Bun.semver.order(Bun.version, "1.5.0") < 0) {
    throw new Error(
      `Reloading needs Bun 1.5, and this is ${Bun.version}. Upgrade Bun, or use \`terrabun dev -- plan\`.`,
    );
  }
  containModules("provider", "person");
  const reloader = new Reloader(modules);
  let loaded = await reloader.latest();
  if (!loaded) say("Waiting for a save that loads.");
  while (!loaded) loaded = await Bun.sleep(POLL_MS).then(() => reloader.latest());

  const first = loaded;
  const router = async (): Promise<Router> => (await reloader.latest()) ?? first;
  setInterval(router, POLL_MS);
  return serveDebug({ ...serving(first, modules.protocol), router }, reattachFile);
}

/** Serves one command. It never reloads, so what is applied is the code that planned it. */
export async function serveOnce(modules: Modules, command: string[]): Promise<never> {
  containModules("provider", "person");
  const router = await load(modules);
  return serveCommand({ ...serving(router, modules.protocol), router: () => router }, command);
}
