import { Duplex } from "node:stream";
import type { Receiver, Socket } from "./gate.ts";

/** One of Bun's sockets as the stream that grpc-js takes. HTTP/2's own flow control bounds what arrives. */
export class SocketStream extends Duplex implements Receiver {
  readonly #socket: Socket;
  /** What the socket has not taken yet of the current write. */
  #unsent: { bytes: Uint8Array; done(): void } | undefined;

  constructor(socket: Socket) {
    super();
    this.#socket = socket;
    socket.setNoDelay(true);
  }

  received(bytes: Uint8Array): void {
    this.push(bytes);
  }

  drained(): void {
    const unsent = this.#unsent;
    if (!unsent) return;
    const taken = this.#socket.write(unsent.bytes);
    unsent.bytes = unsent.bytes.subarray(Math.max(taken, 0));
    if (unsent.bytes.length > 0) return;
    this.#unsent = undefined;
    unsent.done();
  }

  ended(): void {
    this.destroy();
  }

  override _read(): void {}

  override _writev(chunks: { chunk: Uint8Array }[], done: () => void): void {
    this.#unsent = {
      bytes: chunks.length === 1 && chunks[0] ? chunks[0].chunk : Buffer.concat(chunks.map(({ chunk }) => chunk)),
      done,
    };
    this.drained();
  }

  override _final(done: () => void): void {
    this.#socket.end();
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#socket.terminate();
    done(error);
  }
}
