/** What a transport is set up with, and which requests get its credentials. */
import type { Caller } from "../../provider/running-handler.ts";
import type { Credentials } from "../auth/credentials.ts";
import type { Login } from "../auth/login.ts";
import type { Limits } from "../settings.ts";
import type { Outgoing } from "./exchange.ts";
import type { Pace } from "./pace.ts";
import type { Tls } from "./tls.ts";

export interface TransportSettings {
  /** The only origin that gets `credentials`, `login` and `tls`. */
  readonly origin: string;
  readonly credentials: Credentials;
  readonly login?: Login | undefined;
  readonly tls: Tls;
  readonly tlsForOthers: Tls;
  readonly limits: Limits;
  readonly pace: Pace;
  /** Who made the client. It stands in for a request from outside any handler. */
  readonly caller: Caller | undefined;
  readonly idempotencyKey?: string | null | undefined;
  /** Whether even a POST is harmless to repeat. */
  readonly repeatable?: boolean;
}

export const isOwnOrigin = ({ url, diverted }: Outgoing, { origin }: TransportSettings): boolean =>
  !diverted && url.origin === origin;
