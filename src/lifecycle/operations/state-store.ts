import type { Handler } from "../../provider/block.ts";
import { isNotFound, ProviderError } from "../../provider/errors.ts";
import type { StateStoreDefinition } from "../../provider/kinds.ts";
import { toPlain } from "../../schema/convert/to-plain.ts";
import { describeFound } from "../../values/describe.ts";
import { holdsUnknown, type Value } from "../../values/value.ts";
import type { Call } from "../call/call.ts";
import { revalidate } from "./validate-config.ts";

const DEFAULT_CHUNK_SIZE = 8 << 20;
const MAX_CHUNK_SIZE = 128 << 20;

/** Remembers the store's configuration for the calls that follow, and gives the size of chunks. */
export async function configureStore(
  call: Call,
  store: StateStoreDefinition,
  config: Value,
  proposedChunkSize: number,
): Promise<number> {
  call.session.stores.delete(store);
  if (holdsUnknown(config))
    throw new ProviderError("A state store's configuration must be known", {
      detail: "Use only constants and variables in it.",
    });
  await revalidate(call, store.block, config);
  const chunkSize = proposedChunkSize > 0 ? Math.min(proposedChunkSize, MAX_CHUNK_SIZE) : DEFAULT_CHUNK_SIZE;
  if (!call.failed) call.session.stores.set(store, { config, chunkSize });
  return chunkSize;
}

export function settingsOf(
  call: Call,
  store: StateStoreDefinition,
): { readonly config: Value; readonly chunkSize: number } {
  const settings = call.session.stores.get(store);
  if (settings) return settings;
  throw new ProviderError(`The state store ${store.name} is not configured`, { code: "failed_precondition" });
}

async function use(call: Call, store: StateStoreDefinition, handler: Handler, given: object): Promise<unknown> {
  call.root = store.block.root;
  return call.invoke(
    handler,
    { config: toPlain(store.block.root, settingsOf(call, store).config, "config"), ...given },
    store.provider,
  );
}

/** No interrupt reaches the handler: half a write would lose resources, and half an unlock would block the next run. */
function useToTheEnd(call: Call, store: StateStoreDefinition, handler: Handler, given: object): Promise<unknown> {
  call.mustFinish = true;
  return use(call, store, handler, { ...given, signal: new AbortController().signal });
}

const orMissing = (error: unknown): null => {
  if (isNotFound(error)) return null;
  throw error;
};

function wrongResult(handler: string, expected: string, found: unknown): never {
  const detail = `This is a bug in the provider: expected ${expected}, found ${describeFound(found)}.`;
  throw new ProviderError(`The state store's \`${handler}\` returned an invalid value`, { detail });
}

/** No bytes means that the workspace has no state yet. */
export async function readState(call: Call, store: StateStoreDefinition, workspace: string): Promise<Uint8Array> {
  const state = await use(call, store, store.handlers.read, { workspace }).catch(orMissing);
  // `catch { return null }` around a request that was aborted must not pass for "there is no state".
  if (state === null) call.signal.throwIfAborted();
  if (state === null || call.failed) return new Uint8Array();
  if (typeof state === "string") return Buffer.from(state);
  // A forgotten `return` must not pass for an empty state, which Terraform would then write over the real one.
  return state instanceof Uint8Array
    ? state
    : wrongResult("read", "bytes, a string, or null if there is no state", state);
}

export async function writeState(
  call: Call,
  store: StateStoreDefinition,
  workspace: string,
  state: Uint8Array,
): Promise<void> {
  await useToTheEnd(call, store, store.handlers.write, { workspace, state });
}

export async function lockState(
  call: Call,
  store: StateStoreDefinition,
  workspace: string,
  operation: string,
): Promise<string> {
  if (!store.handlers.lock) return "";
  // Without its id, a lock that is taken after all could never be released.
  call.mustFinish = true;
  const id = await use(call, store, store.handlers.lock, { workspace, operation });
  if (call.failed) return "";
  return typeof id === "string" && id !== "" ? id : wrongResult("lock", "the lock's id", id);
}

export async function unlockState(
  call: Call,
  store: StateStoreDefinition,
  workspace: string,
  lockId: string,
): Promise<void> {
  if (store.handlers.unlock) await useToTheEnd(call, store, store.handlers.unlock, { workspace, lockId });
}

export async function listStates(call: Call, store: StateStoreDefinition): Promise<string[]> {
  const names = await use(call, store, store.handlers.list, {});
  if (call.failed) return [];
  return Array.isArray(names) && names.every((name) => typeof name === "string")
    ? names
    : wrongResult("list", "an array of names", names);
}

export async function deleteState(call: Call, store: StateStoreDefinition, workspace: string): Promise<void> {
  await use(call, store, store.handlers.delete, { workspace }).catch(orMissing);
}
