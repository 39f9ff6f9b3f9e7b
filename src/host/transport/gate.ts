import { type Issued, toPem } from "./certificate.ts";

interface Tls extends Issued {
  /** The only certificate that may connect, in PEM. */
  readonly clientCertificate: string;
}

/** Hears what happens on one connection. */
export interface Receiver {
  received(bytes: Uint8Array): void;
  drained(): void;
  ended(): void;
}

export type Socket = Bun.Socket<Receiver | undefined>;

/**
 * Decides which connections get through to the server: with `tls`, only those that present Terraform's certificate.
 * This is Bun's own TLS, since `node:tls` reads all of the machine's root certificates first, at every launch.
 */
export class Gate {
  /** Takes each connection that is let in. It must be set before the event loop next turns. */
  admit: ((socket: Socket) => Receiver) | undefined;
  /** What `Bun.listen` needs besides an address. */
  readonly options: { readonly tls?: Bun.TLSOptions; readonly socket: Bun.SocketHandler<Receiver | undefined> };

  constructor(tls?: Tls) {
    const enter = (socket: Socket, allowed: boolean): void => {
      if (allowed && this.admit) socket.data = this.admit(socket);
      else socket.terminate();
    };
    // A connection that has not been let in has no receiver, so nothing that it sends is read.
    const traffic: Bun.SocketHandler<Receiver | undefined> = {
      data: (socket, bytes) => socket.data?.received(bytes),
      drain: (socket) => socket.data?.drained(),
      close: (socket) => socket.data?.ended(),
      error: (socket) => socket.terminate(),
    };
    this.options = tls
      ? {
          tls: {
            key: tls.key,
            cert: toPem(tls.certificate),
            ca: tls.clientCertificate,
            // Both are explicit, so that NODE_TLS_REJECT_UNAUTHORIZED has no say.
            requestCert: true,
            rejectUnauthorized: true,
            ALPNProtocols: "\x02h2",
          },
          socket: {
            ...traffic,
            handshake: (socket, done) => enter(socket, done && presents(socket, tls.clientCertificate)),
          },
        }
      : { socket: { ...traffic, open: (socket) => enter(socket, true) } };
  }
}

/** Whether the peer has proved that it holds this very certificate, and not merely one that could be trusted. */
function presents(socket: Socket, pem: string): boolean {
  const expected = Buffer.from(pem.replace(/-----[^-]+-----/g, ""), "base64");
  return socket.authorized && socket.getPeerX509Certificate()?.raw.equals(expected) === true;
}
