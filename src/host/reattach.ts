import type { Socket } from "node:net";
import { Session } from "../lifecycle/session.ts";
import type { Router } from "../mux/router.ts";
import type { Protocol } from "../protocol/rpc.ts";
import { grpcServer } from "./grpc.ts";
import { listen } from "./listener.ts";
import { services } from "./services.ts";

export interface ReattachOptions {
  readonly address: string;
  readonly protocol: Protocol;
  /** Asked once per connection, so a provider instance keeps the code that it started with. */
  router(): Router | Promise<Router>;
}

export interface Reattach {
  /** The value of `TF_REATTACH_PROVIDERS`, before it is turned into JSON. */
  readonly providers: Record<string, unknown>;
  /** Aborts the calls in flight, and resolves when they have ended. */
  stop(): Promise<void>;
  /** Drops every connection and removes the socket. */
  close(): void;
}

/** Serves Terraform command after command, in cleartext. Each connection is one provider instance with its own client. */
export async function serveForReattach({ address, protocol, router }: ReattachOptions): Promise<Reattach> {
  const listener = await listen();
  const connections = new Map<Socket, Session>();
  listener.server.on("connection", (socket) => {
    const backend = { address, session: new Session(), router: Promise.try(router) };
    backend.router.catch(() => {});
    const server = grpcServer(services(backend, [protocol], () => {}));
    connections.set(socket, backend.session);
    socket.once("close", () => {
      connections.delete(socket);
      backend.session.stop();
      server.close();
    });
    server.accept(socket);
  });

  // Terraform would kill the process after one command if `Test` were false.
  const config = {
    Protocol: "grpc",
    ProtocolVersion: protocol,
    Pid: process.pid,
    Test: true,
    Addr: { Network: listener.network, String: listener.address },
  };
  // An address in the default registry means OpenTofu's when OpenTofu reads a configuration that names no host.
  const sources = new Set([address, address.replace(/^registry\.terraform\.io\//, "registry.opentofu.org/")]);
  return {
    providers: Object.fromEntries(Array.from(sources, (source) => [source, config])),
    async stop() {
      const sessions = [...connections.values()];
      for (const session of sessions) session.stop();
      while (sessions.some(({ calls }) => calls.size > 0)) await Bun.sleep(20);
    },
    close() {
      for (const socket of connections.keys()) socket.destroy();
      listener.close();
    },
  };
}
