import { isErrorReply } from "../../http/error-reply.ts";
import { secretKeysOf } from "../../http/secret-keys.ts";
import { maskQuotedJson } from "../../log/http/credentials.ts";
import { type Logger, scopedLogger } from "../../log/logger.ts";
import { openScope, type Scope } from "../../log/scope.ts";
import type { Handler } from "../../provider/block.ts";
import type { ProviderDefinition } from "../../provider/definition.ts";
import { ProviderError } from "../../provider/errors.ts";
import type { DiagnosticOptions, Diagnostics } from "../../provider/options/context.ts";
import { type Caller, type RunningHandler, runAs } from "../../provider/running-handler.ts";
import { pathInNames } from "../../schema/convert/paths.ts";
import type { Attribute } from "../../schema/define/attribute.ts";
import { ValueError } from "../../values/path.ts";
import type { Value } from "../../values/value.ts";
import type { Capabilities } from "./capabilities.ts";
import { type Defer, type DeferReason, Deferral } from "./deferral.ts";
import { asText, type Diagnostic, diagnostic, masked, toPath } from "./diagnostic.ts";
import { rethrowReadable } from "./http-failure.ts";
import { mapped } from "./map-error.ts";
import type { Session } from "./session.ts";
import { describeThrown } from "./thrown.ts";

/** How long a handler has to wind up after its signal aborts. */
const GRACE_MS = 5000;

/** One request from Terraform: its diagnostics, its log and its abort signal. */
export class Call implements Diagnostics {
  /** The schema that the paths of diagnostics refer to. */
  root: Attribute | undefined;
  /** The schema whose secrets the API may return, where that is not `root`. */
  secretsOf: Attribute | undefined;
  /** The configuration as the user wrote it, where the request has that. */
  config: Value | undefined;
  awaitsSecrets = false;
  deferred: DeferReason | undefined;
  /** While true, the handler is awaited however long it ignores an abort, since only it can name what it made. */
  mustFinish = false;
  creating = false;
  rewrittenNames: RunningHandler["rewrittenNames"];
  /** The requests of its handlers that were, or may have been, carried out. */
  readonly writes: string[] = [];
  readonly log: Logger;

  readonly #diagnostics: Diagnostic[] = [];
  readonly #scope: Scope | undefined;
  #controller: AbortController | undefined;
  #abandon: ((reason: unknown) => void) | undefined;
  #noClient: ProviderError | undefined;
  #grace: ReturnType<typeof setInterval> | undefined;

  constructor(
    readonly session: Session,
    readonly capabilities: Capabilities,
    logFields: () => Record<string, string>,
  ) {
    this.#scope = openScope(logFields, () => secretKeysOf(this.secretsOf ?? this.root));
    this.log = scopedLogger(this.#scope);
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    return this.#controller.signal;
  }

  get failed(): boolean {
    return this.#diagnostics.some(({ severity }) => severity === "error");
  }

  error(summary: string, options?: DiagnosticOptions): void {
    this.#diagnostics.push(diagnostic("error", summary, options));
  }

  warn(summary: string, options?: DiagnosticOptions): void {
    this.#diagnostics.push(diagnostic("warning", summary, options));
  }

  /** The `diagnostics` for a handler that runs a second time, and whose warnings the user has had. */
  get errorsOnly(): Diagnostics {
    return { error: (summary, options) => this.error(summary, this.#inNames(options)), warn() {} };
  }

  /** An author writes a path in the schema's keys. */
  #inNames(options: DiagnosticOptions | undefined): DiagnosticOptions {
    return { detail: options?.detail, path: pathInNames(this.root, toPath(options?.path)) };
  }

  /** Reports what was thrown. An `AbortError` says nothing useful, so the reason for the abort stands in for it. */
  fail(thrown: unknown): void {
    try {
      const aborted = this.#controller?.signal.aborted && thrown instanceof Error && thrown.name === "AbortError";
      const { summary, ...options } = describeThrown(aborted ? this.signal.reason : thrown);
      // An error may quote a reply that holds a secret which this process was never told.
      const keys = secretKeysOf(this.secretsOf ?? this.root);
      const { path } = thrown instanceof ValueError ? options : this.#inNames(options);
      const detail = maskQuotedJson(asText(options.detail ?? ""), keys);
      this.error(maskQuotedJson(asText(summary), keys), { detail, path });
    } catch {
      // Callers go on to save the object, so reporting must not fail in its turn.
      this.error("The provider threw a value that cannot be read", { detail: "This is a bug in the provider." });
    }
  }

  /** The diagnostics since the last time they were taken, with secrets masked. */
  takeDiagnostics(): Diagnostic[] {
    return this.#diagnostics.splice(0).map(masked);
  }

  /** Keeps log entries back until the call ends, if `expected` says that its result may bring new secrets. */
  awaitSecrets(expected: () => boolean): void {
    if (!this.#scope || !expected()) return;
    this.awaitsSecrets = true;
    this.#scope.hold();
  }

  /** Writes the entries that were kept back. A call that failed or was cut short may not have revealed its secrets. */
  releaseLog(): void {
    this.#scope?.release(this.failed || this.session.calls.has(this));
  }

  /** Does the whole of the request's work. Whatever it throws becomes a diagnostic, and the result is `undefined`. */
  async run<T>(work: () => T | Promise<T>): Promise<T | undefined> {
    this.session.calls.add(this);
    try {
      return await (this.#scope ? this.#scope.run(work) : work());
    } catch (error) {
      this.fail(error);
      return undefined;
    } finally {
      this.session.calls.delete(this);
      clearInterval(this.#grace);
      this.releaseLog();
    }
  }

  /** Aborts the signal, unless the call has ended. Every call is told so in the end, so the reason is made on demand. */
  abort(why: () => ProviderError): void {
    if (!this.session.calls.has(this) || this.signal.aborted) return;
    const reason = why();
    this.#controller?.abort(reason);
    this.#grace = setInterval(() => this.mustFinish || this.#abandon?.(reason), GRACE_MS);
  }

  /**
   * Calls an author's handler.
   * With `provider`, the handler also gets that provider's client and its `mapError`; with `mapsFor`, only the latter.
   */
  invoke(
    handler: Handler,
    given: object,
    provider?: ProviderDefinition,
    mapsFor?: ProviderDefinition,
  ): Promise<unknown> {
    const diagnostics: Diagnostics = {
      ...this.errorsOnly,
      warn: (summary, options) => this.warn(summary, this.#inNames(options)),
    };
    const context = { log: this.log, signal: this.signal, diagnostics, ...given };
    if (provider) {
      // A getter, so that a handler that never touches the client can run while the configuration is unknown.
      Object.defineProperty(context, "client", { enumerable: true, get: () => this.client(provider) });
    }
    const mapError = (error: unknown): unknown => mapped(provider ?? mapsFor, error);
    const running: RunningHandler = {
      signal: context.signal,
      creating: this.creating,
      root: this.secretsOf ?? this.root,
      caller: this.#caller(provider ?? mapsFor),
      rewrittenNames: this.rewrittenNames,
      writes: this.writes,
      unheeded: new Map(),
      mapError,
    };
    const outcome = runAs(running, () => Promise.try(handler, context)).then(
      (result) => this.#unlessUnheeded(running, result),
      (error: unknown) => {
        // An error that it overlooked is the likely cause of this one, and must not pass for "not found".
        for (const cause of running.unheeded.values()) this.fail(cause);
        return rethrowReadable(mapError(error));
      },
    );
    return this.wait(outcome);
  }

  /** A handler that has overlooked an error has failed. If its result may name an object, that is still passed on. */
  #unlessUnheeded({ unheeded }: RunningHandler, result: unknown): unknown {
    const [error] = unheeded.values();
    if (!error) return result;
    if (result === undefined || result === null || isErrorReply(result, this.root)) throw error;
    this.fail(error);
    return result;
  }

  #caller(provider: ProviderDefinition | undefined): Caller {
    const { served, terraformVersion } = this.session;
    return { provider: served?.name ?? provider?.address.name, version: served?.version, terraformVersion };
  }

  /** Awaits an author's promise, giving up on it a little after an abort. */
  wait<T>(pending: T | PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#abandon = reject;
      Promise.resolve(pending).then(resolve, reject);
    });
  }

  client(provider: ProviderDefinition): unknown {
    const instance = this.session.instances.get(provider);
    if (instance && "client" in instance) return instance.client;
    this.#noClient = instance
      ? Deferral.unknownConfig(instance.unknown)
      : new ProviderError("The provider is not configured", {
          detail: "Terraform asked for something that needs the client before configuring the provider.",
          code: "failed_precondition",
        });
    throw this.#noClient;
  }

  /** Calls a handler through `start`, which is given its `defer`. A deferral stands even if the handler catches it. */
  lookUp(start: (defer: Defer) => Promise<unknown>): Promise<unknown> {
    let deferral: Deferral | undefined;
    const defer: Defer = (reason) => {
      deferral = Deferral.prerequisite(reason);
      throw deferral;
    };
    return Promise.try(start, defer).finally(() => {
      if (deferral) throw deferral;
    });
  }

  /**
   * `lookUp` for a handler that says what exists. A plan may do without the client, but here its absence stands too:
   * `catch { return null }` must not pass for "it is gone".
   */
  observe(start: (defer: Defer) => Promise<unknown>): Promise<unknown> {
    return this.lookUp(start).finally(() => {
      if (this.#noClient) throw this.#noClient;
    });
  }

  /** Does `work`, or gives `otherwise` if the work is put off and Terraform allows that. */
  async deferrable<T>(work: () => Promise<T>, otherwise: () => T): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Deferral && this.capabilities.deferralAllowed)) throw error;
      this.deferred = error.reason;
      return otherwise();
    }
  }
}
