/** A protocol's major version. */
export type Protocol = 5 | 6;

interface Codec<Message> {
  encode(message: Message): { finish(): Uint8Array };
  decode(bytes: Uint8Array): Message;
}

/** One method, as the generated code describes it. */
export interface Method<Request = unknown, Response = unknown> {
  readonly name: string;
  readonly requestType: Codec<Request>;
  readonly requestStream: boolean;
  readonly responseType: Codec<Response>;
  readonly responseStream: boolean;
}

/** One call, whatever carries it. */
export interface Exchange<Request = unknown, Response = unknown> {
  /** Exactly one, unless the method takes a stream. A stream that is cut off gives what came before that. */
  readonly requests: readonly Request[];
  /** Sends one message of a streamed response, and resolves when the next may follow. */
  send(message: Response): Promise<void>;
  /** Called if the client goes away. It may also be called after the call has ended. */
  onCancel(listener: () => void): void;
}

/** A method with its implementation. A streamed response ends with the message that `handle` gives, if any. */
export interface Rpc {
  readonly service: string;
  readonly method: Method;
  handle(exchange: Exchange): Promise<unknown>;
}
