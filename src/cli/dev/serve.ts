import { serveDebug } from "../../host/debug.ts";
import { containModules, logAs } from "../../host/modules.ts";
import type { ReattachOptions } from "../../host/reattach.ts";
import { writeFully } from "../../host/stdio.ts";
import type { Router } from "../../mux/router.ts";
import type { Protocol } from "../../protocol/rpc.ts";
import { Reloader } from "./reloader.ts";
import { serveCommand } from "./terraform.ts";

/** Polling sees every kind of save on every kind of file system. It only makes errors show early. */
const POLL_MS = 250;

interface Modules {
  readonly entries: readonly string[];
  readonly protocol: Protocol | undefined;
}

/** Tells the user, past the log, which has taken over `console` and may be turned off. */
export const say = (text: string): void => writeFully(2, `terrabun: ${text}\n`);

function load({ entries, protocol }: Modules): Reloader {
  containModules("provider", "person");
  return new Reloader(entries, protocol, say);
}

/** Protocol 6 can express every provider, so no edit can change what Terraform has been told. */
function serving({ address }: Router, protocol: Protocol = 6): Omit<ReattachOptions, "router"> {
  logAs(address.name, "person");
  return { address: address.source, protocol };
}

/** Serves until Ctrl-C. Each connection gets the code as it is saved at that moment. */
export async function serveAndReload(modules: Modules, reattachFile: string | undefined): Promise<never> {
  const reloader = load(modules);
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
  const router = await load(modules).latest();
  if (!router) process.exit(1);
  return serveCommand({ ...serving(router, modules.protocol), router: () => router }, command);
}
