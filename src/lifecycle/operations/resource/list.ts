import { maskSecrets } from "../../../log/secrets.ts";
import { ProviderError } from "../../../provider/errors.ts";
import type { ResourceDefinition } from "../../../provider/resource.ts";
import { toPlain } from "../../../schema/convert/to-plain.ts";
import { fillAbsent } from "../../../schema/convert/unset-and-empty.ts";
import { describeFound } from "../../../values/describe.ts";
import { childAt, isNull, type Value } from "../../../values/value.ts";
import type { Call } from "../../call/call.ts";
import { takeResult, WHOLE } from "../../result/take-result.ts";
import { revalidate } from "../validate-config.ts";
import { identityAttributes, requiredForImport } from "./identity.ts";

/** What Terraform assumes when a `list` block has no limit. */
const DEFAULT_LIMIT = 100;

interface Listed {
  readonly state: Value;
  readonly displayName: string;
}

export function listingOf(resource: ResourceDefinition): NonNullable<ResourceDefinition["list"]> {
  if (resource.list) return resource.list;
  throw new ProviderError(`${resource.name} cannot be listed`, { code: "unimplemented" });
}

/** Passes each object found to `emit`, until there are no more, the limit is reached, or the call is aborted. */
export async function listResource(
  call: Call,
  resource: ResourceDefinition,
  query: { config: Value; limit: number },
  emit: (found: Listed) => Promise<void>,
): Promise<void> {
  const { block, find } = listingOf(resource);
  const { root } = resource.block;
  const config = fillAbsent(block.root, query.config ?? new Map());
  await revalidate(call, block, config);
  if (call.failed) return;
  call.secretsOf = root;
  call.awaitSecrets(() => root.holds.sensitive);
  const limit = query.limit > 0 ? query.limit : DEFAULT_LIMIT;
  const found = await call.invoke(find, { config: toPlain(block.root, config, "config"), limit }, resource.provider);
  if (call.failed) return;
  const objects = iterableFrom("find", found);

  const drain = async (): Promise<void> => {
    let count = 0;
    // Leaving the loop ends the author's generator, which runs its `finally` blocks.
    for await (const data of objects) {
      call.signal.throwIfAborted();
      if (call.failed) break;
      const state = takeResult(call, root, { handler: "find", data }, undefined, WHOLE);
      if (call.failed) break;
      await emit({ state, displayName: maskSecrets(displayName(resource, state)).toWellFormed() });
      if (++count >= limit) break;
      call.signal.throwIfAborted();
    }
  };
  // The body of a generator runs here, not in the call of `find`.
  await call.invoke(drain, {}, undefined, resource.provider);
}

/** What a handler gave, which must be a generator or an array. */
export function iterableFrom(handler: string, given: unknown): AsyncIterable<unknown> | Iterable<unknown> {
  if (typeof given === "object" && given !== null && (Symbol.asyncIterator in given || Symbol.iterator in given)) {
    return given as AsyncIterable<unknown> | Iterable<unknown>;
  }
  const detail = `This is a bug in the provider: \`${handler}\` must be a generator or return an array. It gave ${describeFound(given)}.`;
  throw new ProviderError("The provider returned no list", { detail });
}

/** The values that name an object. Without them it could be listed, but never imported. */
function identityParts(resource: ResourceDefinition, state: Value): Value[] {
  const parts = Array.from(identityAttributes(resource), ([name, attribute]) => {
    const value = childAt(state, name) ?? null;
    return { name, value, needed: requiredForImport(attribute) && !attribute.spec.nullable };
  });
  const unset = parts.filter(({ value }) => isNull(value));
  const missing = unset.length === parts.length ? unset : unset.filter(({ needed }) => needed);
  if (missing.length === 0) return parts.map(({ value }) => value).filter((value) => !isNull(value));
  const detail = `This is a bug in the provider: \`find\` must yield ${missing.map(({ name }) => name).join(", ")}.`;
  throw new ProviderError("The provider found an object without an identity", { detail });
}

function displayName(resource: ResourceDefinition, state: Value): string {
  const parts = identityParts(resource, state);
  const custom = resource.list?.displayName;
  return custom ? String(custom(toPlain(resource.block.root, state, "state") as object)) : parts.join("/");
}
