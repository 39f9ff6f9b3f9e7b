/** Lets code deep inside a handler, such as a REST client or `retry`, know which handler it runs for. */
import { AsyncLocalStorage } from "node:async_hooks";
import type { Attribute } from "../schema/define/attribute.ts";

/** Who is at work, as a `User-Agent` says it. */
export interface Caller {
  /** The last part of the provider's address. */
  readonly provider: string | undefined;
  /** Only a built provider has one. */
  readonly version: string | undefined;
  /** Terraform tells it when it configures the provider. */
  readonly terraformVersion: string | undefined;
}

/** A value that state has in one form, and the API in another. */
export interface RewrittenName {
  readonly configured: unknown;
  readonly kept: unknown;
}

export interface RunningHandler {
  /** The handler's `signal`. */
  readonly signal: AbortSignal;
  /** Whether it is a resource's `create`, whose request must be let finish since only the reply names the object. */
  readonly creating: boolean;
  /** The schema of the resource, or of whatever else the handler belongs to. */
  readonly root: Attribute | undefined;
  readonly caller: Caller;
  /** By key. In a URL, only the API's form of a name leads to the object. */
  readonly rewrittenNames: ReadonlyMap<string, RewrittenName> | undefined;
  /** A REST client adds each write that was, or may have been, carried out: `POST https://…`. */
  readonly writes: string[];
  /**
   * A REST client adds each error that came with a good status, by its request, and takes it out again once the
   * handler looks at the reply. What is left fails the handler.
   */
  readonly unheeded: Map<string, Error>;
  /** The provider's `mapError`, made safe: it gives back the same error where it has no other. */
  mapError(error: unknown): unknown;
}

let storage: AsyncLocalStorage<RunningHandler> | undefined;

/** Tracking slows every promise a little, so it starts only once something needs it. */
export function trackHandlers(): void {
  storage ??= new AsyncLocalStorage();
}

/** `undefined` outside any handler, or if nothing has called `trackHandlers`. */
export const runningHandler = (): RunningHandler | undefined => storage?.getStore();

export const runAs = <T>(handler: RunningHandler, work: () => T): T => (storage ? storage.run(handler, work) : work());
