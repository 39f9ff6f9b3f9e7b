import type { ServerDuplexStream, ServerUnaryCall, sendUnaryData } from "@grpc/grpc-js";
// The package's index would also load its whole client, which costs every launch time.
import { Server } from "@grpc/grpc-js/build/src/server.js";
import { ServerCredentials } from "@grpc/grpc-js/build/src/server-credentials.js";
import type { Exchange, Rpc } from "../../protocol/rpc.ts";
import type { Socket } from "./gate.ts";
import { SocketStream } from "./socket-stream.ts";

/** The largest request that is taken. Replies have no limit: dropping that of a create would orphan the object. */
export const MAX_MESSAGE_BYTES = 256 * 1024 * 1024;

type GrpcCall = ServerDuplexStream<unknown, unknown> & Pick<ServerUnaryCall<unknown, unknown>, "request">;

function collect(call: GrpcCall): Promise<unknown[]> {
  const requests: unknown[] = [];
  return new Promise((resolve) => {
    call.on("data", (request) => requests.push(request));
    for (const event of ["end", "cancelled"]) call.once(event, () => resolve(requests));
  });
}

function send(call: GrpcCall, message: unknown): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      call.off("drain", done).off("cancelled", done);
      resolve();
    };
    if (call.cancelled || call.write(message)) resolve();
    else call.on("drain", done).on("cancelled", done);
  });
}

async function run({ method, handle }: Rpc, call: GrpcCall, reply: sendUnaryData<unknown> | undefined): Promise<void> {
  try {
    const exchange: Exchange = {
      requests: method.requestStream ? await collect(call) : [call.request],
      send: (message) => send(call, message),
      onCancel: (listener) => call.once("cancelled", listener),
    };
    const last = await handle(exchange);
    if (reply) return reply(null, last);
    if (last !== undefined) await send(call, last);
    call.end();
  } catch (error) {
    if (reply) reply(error as Error);
    else call.emit("error", error);
  }
}

interface GrpcServer {
  accept(socket: Socket): SocketStream;
  close(): void;
}

/** A gRPC server for connections that a gate has let in, and encrypts if need be. */
export function grpcServer(rpcs: readonly Rpc[]): GrpcServer {
  const server = new Server({ "grpc.enable_channelz": 0, "grpc.max_receive_message_length": MAX_MESSAGE_BYTES });
  for (const rpc of rpcs) {
    const { name, requestType, requestStream, responseType, responseStream } = rpc.method;
    const kind = requestStream ? (responseStream ? "bidi" : "clientStream") : responseStream ? "serverStream" : "unary";
    const serialize = (message: unknown): Buffer => {
      const bytes = responseType.encode(message).finish();
      return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    };
    const handle = (call: unknown, reply?: sendUnaryData<unknown>): Promise<void> => run(rpc, call as GrpcCall, reply);
    server.register(`/${rpc.service}/${name}`, handle, serialize, (bytes: Buffer) => requestType.decode(bytes), kind);
  }
  const injector = server.createConnectionInjector(ServerCredentials.createInsecure());
  return {
    accept(socket) {
      const stream = new SocketStream(socket).on("error", () => {});
      injector.injectConnection(stream);
      return stream;
    },
    close: () => server.forceShutdown(),
  };
}
