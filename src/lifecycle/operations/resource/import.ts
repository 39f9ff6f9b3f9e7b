import { ProviderError } from "../../../provider/errors.ts";
import type { ResourceDefinition } from "../../../provider/resource.ts";
import { toPlain } from "../../../schema/convert/to-plain.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { Validation } from "../../../schema/validate/validation.ts";
import { fromJson } from "../../../values/json.ts";
import { ValueError } from "../../../values/path.ts";
import { childAt, isNull, type Value } from "../../../values/value.ts";
import type { Call } from "../../call/call.ts";
import { markImported } from "../../call/import-mark.ts";
import type { ResourceRequest } from "../../call/resource-request.ts";
import { withProviderDefaults } from "../../plan/provider-defaults.ts";
import { PARTIAL, takeResult } from "../../result/take-result.ts";
import { identityAttributes, requiredForImport } from "./identity.ts";

/** Makes the stub that `read` then fills in. `identity` is null when the import is by id. A deferral gives null. */
export async function importResource(
  call: Call,
  { resource, privateStore }: ResourceRequest,
  id: string,
  identity: Value,
): Promise<Value> {
  const { root } = resource.block;
  call.secretsOf = root;
  call.awaitSecrets(() => root.holds.sensitive);
  const named = isNull(identity) ? null : plainIdentity(resource, identity);
  const stub = (data: unknown): Value =>
    withProviderDefaults(call, resource, takeResult(call, root, { handler: "import", data }, undefined, PARTIAL));
  markImported(privateStore);

  const how = resource.import;
  if (typeof how === "function") {
    const given = { id: named ? null : id, identity: named, privateData: privateStore.data };
    const run = async (): Promise<Value> => {
      const data = await call.observe((defer) => call.invoke(how, { ...given, defer }, resource.provider));
      if (call.failed || (data !== null && data !== undefined)) return stub(data);
      throw new ProviderError(`There is no such ${resource.name} to import`, { code: "not_found" });
    };
    return call.deferrable(run, () => null);
  }
  if (named) return stub(named);
  if (how !== undefined) return stub(valuesInId(resource, how, id));
  const detail = resource.identity
    ? "Use an import block with `identity` instead of an id."
    : "Its provider does not support that.";
  throw new ProviderError(`${resource.name} cannot be imported${resource.identity ? " by id" : ""}`, {
    detail,
    code: "unimplemented",
  });
}

/** Only the kind is checked: an existing object need not pass the rules for new ones. */
function kindProblemOf(attribute: Attribute, value: Value): string | undefined {
  const unchecked = (of: Attribute): Attribute => ({
    ...of,
    configurable: true,
    spec: { ...of.spec, checks: [] },
    element: of.element && unchecked(of.element),
  });
  const validation = new Validation();
  validation.value(unchecked(attribute), value, []);
  return validation.problems.find(({ severity }) => severity === "error")?.message;
}

function plainIdentity(resource: ResourceDefinition, identity: Value): Record<string, unknown> {
  const parts = Array.from(identityAttributes(resource), ([name, attribute]) => {
    const value = childAt(identity, name) ?? null;
    const missing = isNull(value) && requiredForImport(attribute) && !attribute.spec.nullable;
    const problem = missing ? "A value is required, and it cannot be null." : kindProblemOf(attribute, value);
    if (problem === undefined) return [attribute.key, toPlain(attribute, value, "config")];
    throw new ProviderError("Invalid import identity", {
      detail: `In the identity of ${resource.name}, ${name} is invalid. ${problem}`,
      code: "invalid_argument",
    });
  });
  return Object.fromEntries(parts);
}

/** An import id from its parts. Only the last may have slashes, so those of the others are escaped. */
export function joinImportId(parts: readonly string[]): string {
  const escaped = parts.slice(0, -1).map((part) => part.replaceAll("/", "%2F"));
  return [...escaped, ...parts.slice(-1)].join("/");
}

/** The attributes that an import id gives, by their keys. */
function valuesInId(resource: ResourceDefinition, names: readonly string[], id: string): Record<string, unknown> {
  const pieces = id.split("/");
  const leading = pieces.slice(0, names.length - 1).map((part) => part.replace(/%2F/gi, "/"));
  const parts = [...leading, pieces.slice(names.length - 1).join("/")];
  if (names.length > 1 && (parts.length < names.length || parts.includes(""))) {
    const form = names.map((name) => `<${name}>`).join("/");
    throw new ProviderError("Invalid import id", { detail: `Give it as ${form}.`, code: "invalid_argument" });
  }
  const { members } = resource.block.root;
  const values = names.map((name, index) => [members.get(name)?.key, plainId(resource, name, parts[index] ?? "")]);
  return Object.fromEntries(values);
}

function plainId({ block: { root }, name: type }: ResourceDefinition, name: string, id: string): unknown {
  const attribute = root.members.get(name) ?? root;
  let problem: string | undefined;
  try {
    const value = fromJson(attribute.type, id);
    problem = kindProblemOf(attribute, value);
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
