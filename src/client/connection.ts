import { type ChannelCredentials, Client, type ClientReadableStream } from "@grpc/grpc-js";
import type { Method } from "../protocol/rpc.ts";

/** A generated service definition. */
export interface Service {
  readonly fullName: string;
  readonly methods: Readonly<Record<string, Method>>;
}

type RequestOf<M extends Method> = ReturnType<M["requestType"]["decode"]>;
type ResponseOf<M extends Method> = ReturnType<M["responseType"]["decode"]>;

/** A function for each method. Fields that a request leaves out take their defaults. */
export type Stub<S extends Service> = {
  readonly [Name in keyof S["methods"]]: S["methods"][Name] extends infer M extends Method
    ? (
        request?: M["requestStream"] extends true ? Partial<RequestOf<M>>[] : Partial<RequestOf<M>>,
      ) => M["responseStream"] extends true
        ? ClientReadableStream<ResponseOf<M>> & AsyncIterable<ResponseOf<M>>
        : Promise<ResponseOf<M>>
    : never;
};

/** One connection to a plugin. */
export class Connection {
  readonly client: Client;

  constructor(network: string, address: string, credentials: ChannelCredentials) {
    this.client = new Client(network === "unix" ? `unix:${address}` : address, credentials, {
      "grpc.ssl_target_name_override": "localhost",
      "grpc.default_authority": "localhost",
      "grpc.max_receive_message_length": -1,
      "grpc.use_local_subchannel_pool": 1,
      "grpc.enable_http_proxy": 0,
      "grpc.enable_retries": 0,
    });
  }

  stub<S extends Service>(service: S): Stub<S> {
    const methods = Object.entries(service.methods).map(([name, method]) => [
      name,
      (request?: object) => this.#call(`/${service.fullName}/${method.name}`, method, request),
    ]);
    return Object.fromEntries(methods);
  }

  close(): void {
    this.client.close();
  }

  #call(
    path: string,
    { requestType, requestStream, responseType, responseStream }: Method,
    request: object | undefined,
  ): unknown {
    const { client } = this;
    const blank = requestType.decode(new Uint8Array()) as object;
    const encode = (message: object | undefined): Buffer =>
      Buffer.from(requestType.encode({ ...blank, ...message }).finish());
    const decode = (bytes: Buffer): unknown => responseType.decode(bytes);
    if (responseStream) return client.makeServerStreamRequest(path, encode, decode, request ?? {});
    return new Promise((resolve, reject) => {
      const done = (error: Error | null, response?: unknown): void => (error ? reject(error) : resolve(response));
      if (!requestStream) {
        client.makeUnaryRequest(path, encode, decode, request ?? {}, done);
        return;
      }
      const stream = client.makeClientStreamRequest(path, encode, decode, done);
      for (const message of (request ?? []) as object[]) stream.write(message);
      stream.end();
    });
  }
}
