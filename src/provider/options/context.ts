import type { Logger } from "../../log/logger.ts";
import type { DraftConfig, Schema } from "../../schema/define/infer.ts";
import type { Path } from "../../values/path.ts";

export type Awaitable<T> = T | Promise<T>;

/** A result, or nothing at all when nothing in it is required. */
export type OrNothing<T> = Awaitable<Record<never, never> extends T ? T | void : T>;

export interface DiagnosticOptions {
  /** What happened and what to do about it. */
  readonly detail?: string | undefined;
  /** The attribute that Terraform points at: `"disks[0].gb"` or `["disks", 0, "gb"]`. */
  readonly path?: string | Path | undefined;
}

/**
 * Reports to the user without ending the handler, so that several problems can be shown at once.
 *
 * @example
 * diagnostics.warn("This size is being retired", { path: "size", detail: 'Use "large".' });
 */
export interface Diagnostics {
  /** Fails the operation once the handler ends. */
  error(summary: string, options?: DiagnosticOptions): void;
  warn(summary: string, options?: DiagnosticOptions): void;
}

/**
 * Notes that Terraform keeps beside a resource and never shows. They are stored unencrypted, so keep secrets out.
 *
 * @example
 * privateData.set("etag", reply.etag);
 */
export interface PrivateData {
  /** The JSON value stored under `key`, or `undefined`. */
  get<T = unknown>(key: string): T | undefined;
  set(key: string, value: unknown): void;
  delete(key: string): void;
}

/** What every handler is given. */
export interface Context {
  readonly log: Logger;
  /** Aborts on Ctrl-C, and when a timeout runs out. Pass it to `fetch`, `retry` and `waitFor`. */
  readonly signal: AbortSignal;
  readonly diagnostics: Diagnostics;
}

/** What handlers are given once the provider is configured. */
export interface Configured<Client> extends Context {
  /** What `configure` returned. */
  readonly client: Client;
}

export interface Deferrable {
  /**
   * Ends the handler and leaves this object for a later run, because something it needs does not exist yet.
   * A Terraform that cannot defer shows `reason` as an error.
   */
  defer(reason: string): never;
}

/** What every kind of definition with a configuration block has. */
export interface BlockOptions<S extends Schema, Name = string> {
  /** Without the provider's prefix: `"server"` is `acme_server`, and `""` is plain `acme`. */
  readonly name: Name;
  /** Markdown for Terraform, editors and the generated docs. */
  readonly description?: string;
  /** Warns everyone who uses it. Say what to use instead. */
  readonly deprecated?: string;
  readonly schema: S;
  /** Checks the configuration as a whole, once each attribute has passed its own checks. */
  readonly validate?: (context: Context & { readonly config: DraftConfig<S> }) => Awaitable<void>;
}
