import { relative } from "node:path";
import { importModules } from "../../host/modules.ts";
import { writeFully } from "../../host/stdio.ts";
import { maskSecrets } from "../../log/secrets.ts";
import type { Router } from "../../mux/router.ts";
import type { Protocol } from "../../protocol/rpc.ts";
import { protocolsOf } from "../../protocol/support.ts";
import { strayOptions } from "../../provider/options/stray.ts";

/** What to serve. */
export interface Modules {
  /** Real paths. */
  readonly entries: readonly string[];
  readonly protocol: Protocol | undefined;
}

/** Tells the user, past the log, which has taken over `console` and may be turned off. */
export const say = (text: string): void => writeFully(2, `terrabun: ${maskSecrets(text)}\n`);

/** Imports the modules and checks their definitions. */
export async function load({ entries, protocol }: Modules): Promise<Router> {
  const router = await importModules(entries.map((path) => ({ name: relative(".", path), load: () => import(path) })));
  protocolsOf(router, protocol);
  for (const warning of strayOptions(router.providers, router.definitions)) say(`Warning: ${warning}`);
  return router;
}
