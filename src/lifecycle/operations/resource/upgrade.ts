import { ProviderError } from "../../../provider/errors.ts";
import type { ResourceDefinition, Versioned } from "../../../provider/resource.ts";
import type { Value } from "../../../values/value.ts";
import type { Call } from "../../call/call.ts";
import type { ResourceRequest } from "../../call/resource-request.ts";
import { identityType } from "./identity.ts";
import { completeState, parseStored, type RawState, readStored, rememberStoredSecrets } from "./stored.ts";

/** Takes stored data from `from` up to the current version, one step at a time. Each step gets it as `subject`. */
async function climb(
  call: Call,
  { version, upgrades }: Versioned,
  from: number,
  subject: "state" | "identity",
  stored: unknown,
): Promise<unknown> {
  if (from > version || from < 0) {
    const detail = `It has version ${from}, and this release of the provider knows up to ${version}. Upgrade the provider.`;
    throw new ProviderError(`The ${subject} was written by a newer provider`, { detail });
  }
  let data = stored;
  for (let at = from; at < version && !call.failed; at++) {
    const step = upgrades[at];
    data = step && (await call.invoke(step, { [subject]: data }));
    if ((typeof data !== "object" || data === null) && !call.failed) {
      const detail = `This is a bug in the provider: the step must return the ${subject} for version ${at + 1}.`;
      throw new ProviderError(`The upgrade from version ${at} returned no ${subject}`, { detail });
    }
  }
  return data;
}

const remedy = (upgraded: boolean): string =>
  upgraded
    ? "The provider's last upgrade step must return data in the current schema."
    : "The provider has changed a type, so it must raise its `version` and add an upgrade step.";

/** Reads stored state in the current schema. Terraform asks for this every time that it loads an object. */
export async function upgradeState(
  call: Call,
  resource: ResourceDefinition,
  version: number,
  raw: RawState | undefined,
): Promise<Value> {
  const { root } = resource.block;
  let data = parseStored(raw);
  if (data === null) return null;
  if (version !== resource.version) {
    rememberStoredSecrets(root, data);
    call.awaitSecrets(() => root.holds.sensitive);
    data = await climb(call, resource, version, "state", data);
    rememberStoredSecrets(root, data);
  }
  return call.failed ? null : completeState(root, readStored(root.type, data, remedy(version < resource.version)));
}

export async function upgradeIdentity(
  call: Call,
  resource: ResourceDefinition,
  version: number,
  raw: RawState | undefined,
): Promise<Value> {
  const { identity } = resource;
  if (!identity) throw new ProviderError(`${resource.name} has no identity`, { code: "unimplemented" });
  const stored = parseStored(raw);
  if (stored === null) return null;
  const data = await climb(call, identity, version, "identity", stored);
  return call.failed ? null : readStored(identityType(resource), data, remedy(version < identity.version));
}

/** Where a `moved` block takes an object from. */
interface MoveSource {
  /** The full address, or only the name under OpenTofu before 1.11.12, and 1.12 before 1.12.4. */
  readonly provider: string;
  readonly type: string;
  readonly version: number;
  readonly state: RawState | undefined;
}

/** A handler that expects an address refuses a bare name, and the user could not guess that a newer OpenTofu helps. */
function whyDeclined({ version, provider }: MoveSource): string {
  const declined = `It does not take version ${version} of that type from ${provider}.`;
  const isBareName = provider !== "" && !provider.includes("/");
  if (!isBareName) return declined;
  return `${declined} It may need that provider's full address, which OpenTofu gives from 1.11.12 and 1.12.4.`;
}

/** Takes over the state of another resource type. The provider need not be configured. */
export async function moveState(
  call: Call,
  { resource, privateStore }: ResourceRequest,
  source: MoveSource,
): Promise<Value> {
  const { moveFrom, name, block } = resource;
  const refuse = (why: string): ProviderError =>
    new ProviderError(`${source.type} cannot be moved to ${name}`, {
      detail: `${why} Use a removed block and an import block instead.`,
      code: "unimplemented",
    });
  const handler = Object.hasOwn(moveFrom, source.type) ? moveFrom[source.type] : undefined;
  const sources = Object.keys(moveFrom).join(", ");
  if (!handler) throw refuse(sources ? `It takes moves only from ${sources}.` : "It takes no moves from other types.");

  const state = parseStored(source.state);
  rememberStoredSecrets(block.root, state);
  call.awaitSecrets(() => block.root.holds.sensitive);
  const data = await call.invoke(handler, {
    state,
    version: source.version,
    provider: source.provider,
    privateData: privateStore.data,
  });
  rememberStoredSecrets(block.root, data);
  if (call.failed) return null;
  if (data === null) throw refuse(whyDeclined(source));
  return completeState(
    block.root,
    readStored(block.root.type, data, "The provider's `moveFrom` must return data in the current schema."),
  );
}
