import { ProviderError } from "../../provider/errors.ts";
import type { FunctionDefinition } from "../../provider/kinds.ts";
import { toPlain } from "../../schema/convert/to-plain.ts";
import type { Attribute } from "../../schema/define/attribute.ts";
import type { Path } from "../../values/path.ts";
import { UNKNOWN } from "../../values/unknown.ts";
import { childAt, holdsUnknown, type Value } from "../../values/value.ts";
import type { Call } from "../call/call.ts";
import { withEchoesRestored } from "../result/echoed.ts";
import { OVER_CONFIG, takeResult } from "../result/take-result.ts";
import { validateAttributes } from "./validate-config.ts";

export interface Signature {
  readonly parameters: readonly (readonly [name: string, Attribute])[];
  readonly variadic: readonly [name: string, Attribute] | undefined;
  readonly returns: Attribute;
}

export function signatureOf({ block: { root }, variadic, result }: FunctionDefinition): Signature {
  const repeated = variadic === undefined ? undefined : root.members.get(variadic)?.element;
  return {
    parameters: [...root.members].filter(([name]) => name !== variadic),
    variadic: variadic !== undefined && repeated ? [variadic, repeated] : undefined,
    returns: result.root.members.get("result") ?? result.root,
  };
}

/** The parameter for each of `count` arguments. */
export function parametersFor(definition: FunctionDefinition, count: number): Attribute[] {
  const { parameters, variadic } = signatureOf(definition);
  const matched = Array.from({ length: count }, (_, index) => (parameters[index] ?? variadic)?.[1]).filter(
    (found) => found !== undefined,
  );
  if (matched.length === count && count >= parameters.length) return matched;
  const expected = `${variadic ? "at least " : ""}${parameters.length} argument${parameters.length === 1 ? "" : "s"}`;
  throw new ProviderError(`${definition.name} takes ${expected}, not ${count}`);
}

/** Which of `count` arguments a diagnostic's path points at, if any. */
export function argumentAt(definition: FunctionDefinition, [name, position]: Path, count: number): number | undefined {
  const first = [...definition.block.root.members.keys()].indexOf(String(name));
  const index = name === definition.variadic && typeof position === "number" ? first + position : first;
  return first >= 0 && index >= first && index < count ? index : undefined;
}

export async function callFunction(
  call: Call,
  definition: FunctionDefinition,
  values: readonly Value[],
): Promise<Value> {
  const { root } = definition.block;
  call.root = root;
  if (values.some(holdsUnknown)) return UNKNOWN;
  const args = new Map(
    Array.from(root.members.keys(), (name, index): [string, Value] => [
      name,
      name === definition.variadic ? values.slice(index) : (values[index] ?? null),
    ]),
  );
  await validateAttributes(call, root, args);
  if (call.failed) return null;

  const { result } = definition;
  call.awaitSecrets(() => result.root.holds.sensitive);
  const data = await call.invoke(definition.handlers.call, { args: toPlain(root, args, "config") });
  if (call.failed) return null;
  const taken = takeResult(call, result.root, { handler: "call", data: { result: data } }, undefined, OVER_CONFIG);
  return withEchoesRestored(root, args, signatureOf(definition).returns, childAt(taken, "result") ?? null);
}
