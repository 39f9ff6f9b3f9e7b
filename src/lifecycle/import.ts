import { ProviderError } from "../provider/errors.ts";
import type { ResourceDefinition } from "../provider/resource.ts";
import { toPlain } from "../schema/to-plain.ts";
import { Validation } from "../schema/validate-value.ts";
import { fromJson } from "../values/json.ts";
import { ValueError } from "../values/path.ts";
import { UNKNOWN } from "../values/unknown.ts";
import { childAt, isNull, type Value } from "../values/value.ts";
import type { Call } from "./call.ts";
import { identityAttributes } from "./identity.ts";
import type { Managed } from "./managed.ts";
import { PARTIAL, takeResult } from "./result.ts";

/** Makes the stub that `read` then fills in. `identity` is null when the import is by id. */
export async function importResource(
  call: Call,
  { resource, privateStore }: Managed,
  id: string,
  identity: Value,
): Promise<Value> {
  const { root } = resource.block;
  call.awaitSecrets(() => root.holds.sensitive);
  const named = isNull(identity) ? null : plainIdentity(resource, identity);
  const stub = (data: unknown): Value => takeResult(call, root, { handler: "import", data }, undefined, PARTIAL);

  const how = resource.import;
  if (typeof how === "function") {
    const given = { id: named ? null : id, identity: named, privateData: privateStore.data };
    const run = async (): Promise<Value> => {
      const data = await call.observe((defer) => call.invoke(how, { ...given, defer }, resource.provider));
      if (call.failed || (data !== null && data !== undefined)) return stub(data);
      throw new ProviderError(`There is no such ${resource.name} to import`, { code: "not_found" });
    };
    return call.deferrable(run, () => UNKNOWN);
  }
  if (named) return stub(named);
  if (how !== undefined) return stub({ [how]: plainId(resource, how, id) });
  const detail = resource.identity
    ? "Use an import block with `identity` instead of an id."
    : "Its provider does not support that.";
  throw new ProviderError(`${resource.name} cannot be imported${resource.identity ? " by id" : ""}`, {
    detail,
    code: "unimplemented",
  });
}

function plainIdentity(resource: ResourceDefinition, identity: Value): Record<string, unknown> {
  const parts = Array.from(identityAttributes(resource), ([name, attribute]) => [
    name,
    toPlain(attribute, childAt(identity, name) ?? null, "config"),
  ]);
  return Object.fromEntries(parts);
}

function plainId({ block: { root }, name: type }: ResourceDefinition, name: string, id: string): unknown {
  const attribute = root.members.get(name) ?? root;
  const validation = new Validation();
  let problem: string | undefined;
  try {
    const value = fromJson(attribute.type, id);
    // Only the kind is checked: an existing object need not pass the rules for new ones.
    validation.value({ ...attribute, spec: { ...attribute.spec, checks: [] } }, value, []);
    problem = validation.problems[0]?.message;
    if (problem === undefined) return toPlain(attribute, value, "state");
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    problem = "It must be a number.";
  }
  throw new ProviderError("Invalid import id", {
    detail: `${type} is imported by its ${name}. ${problem}`,
    code: "invalid_argument",
  });
}
