import { ProviderError } from "../../provider/errors.ts";
import type { EphemeralDefinition } from "../../provider/kinds.ts";
import { toPlain } from "../../schema/convert/to-plain.ts";
import type { Value } from "../../values/value.ts";
import type { Call } from "../call/call.ts";
import { PrivateStore } from "../call/private-data.ts";
import { propose } from "../plan/propose.ts";
import { requireInherited, requireKnownDefaults, withProviderDefaults } from "../plan/provider-defaults.ts";
import { AROUND_CONFIG, takeResult } from "../result/take-result.ts";

/** Ties `close` to the latest `renew`: Terraform hands `close` the private data from `open`, OpenTofu the latest. */
const LEASE = ".lease";

export interface Lease {
  readonly privateStore: PrivateStore;
  renewAt?: Date;
}

function leaseContext({ handlers, name }: EphemeralDefinition, lease: Lease): object {
  const renewAt = (time: Date): void => {
    const problem = !handlers.renew
      ? `${name} has no \`renew\``
      : !(time instanceof Date && time.getTime() >= 0) && "it takes a valid Date";
    if (problem)
      throw new ProviderError(`renewAt cannot be used: ${problem}`, { detail: "This is a bug in the provider." });
    lease.renewAt = time;
  };
  return { privateData: lease.privateStore.data, renewAt };
}

export async function openEphemeral(
  call: Call,
  ephemeral: EphemeralDefinition,
  written: Value,
): Promise<Lease & { result: Value }> {
  const { root } = ephemeral.block;
  call.root = root;
  call.awaitSecrets(() => root.holds.sensitive);
  const lease: Lease = { privateStore: new PrivateStore() };
  const config = withProviderDefaults(call, ephemeral, written, (inherited) => requireInherited(call, inherited));
  const proposed = propose(root, config);
  const open = async (): Promise<Value> => {
    if (call.failed) return null;
    requireKnownDefaults(config);
    const given = { ...leaseContext(ephemeral, lease), config: toPlain(root, config, "config") };
    const data = await call.observe((defer) =>
      call.invoke(ephemeral.handlers.open, { ...given, defer }, ephemeral.provider),
    );
    if (call.failed) return null;
    try {
      const result = takeResult(call, root, { handler: "open", data }, proposed, AROUND_CONFIG);
      if (!call.failed) return result;
    } catch (error) {
      call.fail(error);
    }
    // It did open, but Terraform closes only what opened without an error.
    await closeEphemeral(call, ephemeral, lease.privateStore);
    return null;
  };
  const result = await call.deferrable(open, () => proposed);
  if (ephemeral.handlers.renew) lease.privateStore.set(LEASE, crypto.randomUUID());
  return { ...lease, result };
}

export async function renewEphemeral(
  call: Call,
  ephemeral: EphemeralDefinition,
  privateStore: PrivateStore,
): Promise<Lease> {
  const { renew } = ephemeral.handlers;
  if (!renew) throw new ProviderError(`${ephemeral.name} cannot be renewed`, { code: "unimplemented" });
  const lease: Lease = { privateStore };
  try {
    await call.invoke(renew, leaseContext(ephemeral, lease), ephemeral.provider);
  } finally {
    call.session.leases.set(String(privateStore.get(LEASE)), privateStore.bytes);
  }
  return lease;
}

export async function closeEphemeral(
  call: Call,
  ephemeral: EphemeralDefinition,
  privateStore: PrivateStore,
): Promise<void> {
  const id = String(privateStore.get(LEASE));
  const latest = call.session.leases.get(id);
  call.session.leases.delete(id);
  const { data } = latest ? new PrivateStore(latest) : privateStore;
  if (ephemeral.handlers.close) await call.invoke(ephemeral.handlers.close, { privateData: data }, ephemeral.provider);
}
