/** Which aborts end a request, and at which point. */
import type { Outgoing } from "./exchange.ts";
import { onlyReads } from "./verdict.ts";

export interface Signals {
  /** Keeps a try from starting. */
  readonly waiting: AbortSignal;
  /** Ends a try that has started. */
  readonly inFlight: AbortSignal;
}

export const either = (...signals: (AbortSignal | undefined)[]): AbortSignal =>
  AbortSignal.any(signals.filter((signal) => signal !== undefined));

/** Ctrl-C does not abort a create's write in flight, since only its reply names the object. */
export function signalsOf({ method, signal, handler }: Outgoing): Signals {
  const waiting = either(signal, handler?.signal);
  if (!handler?.creating || onlyReads(method)) return { waiting, inFlight: waiting };
  return { waiting, inFlight: either(signal === handler.signal ? undefined : signal) };
}

/** Once the object may exist, whatever it takes to learn its id is let finish too. */
export const committed = ({ inFlight }: Signals): Signals => ({ waiting: inFlight, inFlight });
