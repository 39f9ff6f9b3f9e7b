import { Session } from "../lifecycle/call/session.ts";
import { prepareSchemasOnUse } from "../provider/block.ts";
import { type Build, providerName } from "./build.ts";
import { manageLifetime } from "./lifetime.ts";
import { containModules, loadModules } from "./modules.ts";
import { services } from "./services.ts";
import type { Gate } from "./transport/gate.ts";
import { grpcServer } from "./transport/grpc.ts";

/** Everything after the handshake. The process serves one provider configuration, however often Terraform connects. */
export function servePlugin({ address, version, protocols, entries }: Build, gate: Gate): void {
  const session = new Session({ name: providerName(address), version });
  let claimed = false;
  containModules(providerName(address), "terraform");
  const exit = manageLifetime(session, () => claimed);
  prepareSchemasOnUse();

  const router = loadModules(entries);
  // Each call reports a failure to load, where the user can read it.
  router.catch(() => {});
  const server = grpcServer(services({ address, router, session }, protocols, () => setImmediate(exit)));
  gate.admit = (socket) => {
    claimed = true;
    return server.accept(socket);
  };
}
