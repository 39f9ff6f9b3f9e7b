import type { ProviderDefinition } from "../../provider/definition.ts";
import { ProviderError } from "../../provider/errors.ts";
import type { StateStoreDefinition } from "../../provider/kinds.ts";
import type { Value } from "../../values/value.ts";
import { NO_CAPABILITIES } from "./capabilities.ts";

/** The outcome of configuring a provider: its client, or the attributes that were still unknown. */
export type Instance = ({ readonly client: unknown } | { readonly unknown: readonly string[] }) & {
  /** The provider block, completed from the environment. */
  readonly config: Value;
};

/** What a session needs of a call that has not ended. */
export interface InFlight {
  abort(why: () => ProviderError): void;
  readonly awaitsSecrets: boolean;
  releaseLog(): void;
}

/** What one connection from Terraform has set up. Each provider alias has a connection of its own. */
export class Session {
  readonly instances = new Map<ProviderDefinition, Instance>();
  readonly stores = new Map<StateStoreDefinition, { readonly config: Value; readonly chunkSize: number }>();
  /** The latest private data of each open ephemeral resource that has been renewed. */
  readonly leases = new Map<string, Uint8Array>();
  /** For each list that a `readAll` can give: how many reads have come, and the pass that answers the later ones. */
  readonly reads = new Map<string, { count: number; listing?: Promise<Map<string, unknown> | undefined> }>();
  /** Whether anything has been created, changed, deleted or invoked, which may have outdated a pass. */
  hasWritten = false;
  readonly calls = new Set<InFlight>();
  /** What Terraform announced when it configured the provider. */
  capabilities = NO_CAPABILITIES;
  terraformVersion: string | undefined;
  /** Settles when every `close` that has begun has ended. */
  closed: Promise<unknown> = Promise.resolve();

  /** The name and version under which the provider is served, where a host serves it. */
  constructor(readonly served?: { readonly name: string; readonly version: string | undefined }) {}

  /** Aborts the calls in flight. Later ones run as usual. */
  stop(): void {
    const reason = (): ProviderError =>
      new ProviderError("Interrupted", { detail: "Terraform stopped the operation.", code: "cancelled" });
    for (const call of this.calls) call.abort(reason);
  }
}
