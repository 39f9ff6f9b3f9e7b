import { type InFlight, Session } from "../../lifecycle/call/session.ts";
import { closeSession } from "../../lifecycle/operations/close.ts";
import type { Router } from "../../mux/router.ts";
import type { Protocol } from "../../protocol/rpc.ts";
import { fullSources, parseAddress } from "../../provider/address.ts";
import { providerName } from "../build.ts";
import { services } from "../services.ts";
import { Gate } from "../transport/gate.ts";
import { grpcServer } from "../transport/grpc.ts";
import { listenPrivately } from "../transport/listener.ts";
import type { SocketStream } from "../transport/socket-stream.ts";

const POLL_MS = 20;
/** How long a Terraform that stays connected gets to collect the last replies. */
const QUIET_MS = 1000;

export interface ReattachOptions {
  readonly address: string;
  /** Only a built provider has one. */
  readonly version?: string;
  readonly protocol: Protocol;
  /** Asked once per connection, so a provider instance keeps the code that it started with. */
  router(): Router | Promise<Router>;
}

export interface Reattach {
  /** The value of `TF_REATTACH_PROVIDERS`, before it is turned into JSON. */
  readonly providers: Record<string, unknown>;
  /** Whether any call is in flight. */
  busy(): boolean;
  /** Aborts the calls in flight and those that follow, and resolves when Terraform has had their replies. */
  stop(): Promise<void>;
  /** Drops every connection, and resolves when their clients have been closed. */
  finish(): Promise<void>;
  /** Drops every connection and removes the socket. */
  close(): void;
}

/** Serves Terraform command after command, in cleartext. Each connection is one provider instance with its own client. */
export function serveForReattach({ address, version, protocol, router }: ReattachOptions): Reattach {
  const gate = new Gate();
  const listener = listenPrivately(gate);
  const connections = new Map<SocketStream, Session>();
  const closing = new Set<Promise<void>>();
  const endSession = (session: Session): void => {
    session.stop();
    const closed: Promise<void> = closeSession(session).then(() => void closing.delete(closed));
    closing.add(closed);
  };
  gate.admit = (socket) => {
    const session = new Session({ name: providerName(address), version });
    const backend = { address, session, router: Promise.try(router) };
    backend.router.catch(() => {});
    const server = grpcServer(services(backend, [protocol], () => {}));
    const stream = server.accept(socket);
    connections.set(stream, backend.session);
    return stream.once("close", () => {
      connections.delete(stream);
      endSession(backend.session);
      server.close();
    });
  };

  // Terraform would kill the process after one command if `Test` were false.
  const config = {
    Protocol: "grpc",
    ProtocolVersion: protocol,
    Pid: process.pid,
    Test: true,
    Addr: { Network: listener.network, String: listener.address },
  };
  const calls = (): InFlight[] => [...connections.values()].flatMap((session) => [...session.calls]);
  const busy = (): boolean => calls().length > 0;
  return {
    providers: Object.fromEntries(fullSources(parseAddress(address)).map((source) => [source, config])),
    busy,
    async stop() {
      for (let quiet = 0; connections.size > 0 && quiet < QUIET_MS; quiet = busy() ? 0 : quiet + POLL_MS) {
        for (const session of connections.values()) session.stop();
        await Bun.sleep(POLL_MS);
      }
    },
    async finish() {
      for (const [stream, session] of connections) {
        stream.destroy();
        endSession(session);
      }
      await Promise.all(closing);
    },
    close() {
      for (const call of calls()) call.releaseLog();
      for (const stream of connections.keys()) stream.destroy();
      listener.close();
    },
  };
}
