import { Session } from "../lifecycle/session.ts";
import { prepareSchemasOnUse } from "../provider/block.ts";
import { type Build, providerName } from "./build.ts";
import { grpcServer, type Tls } from "./grpc.ts";
import { manageLifetime } from "./lifetime.ts";
import type { Listener } from "./listener.ts";
import { containModules, loadModules } from "./modules.ts";
import { services } from "./services.ts";

/** Everything after the handshake. The process serves one provider configuration, however often Terraform connects. */
export function servePlugin({ address, protocols, entries }: Build, listener: Listener, tls: Tls | undefined): void {
  const session = new Session();
  const exit = manageLifetime(session, listener.server);
  containModules(providerName(address), "terraform");
  prepareSchemasOnUse();

  const router = loadModules(entries);
  // Each call reports a failure to load, where the user can read it.
  router.catch(() => {});
  const server = grpcServer(
    services({ address, router, session }, protocols, () => setImmediate(exit)),
    tls,
  );
  listener.server.on("connection", server.accept);
}
