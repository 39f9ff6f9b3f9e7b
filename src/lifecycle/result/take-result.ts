import { fromPlain } from "../../schema/convert/from-plain.ts";
import type { Attribute } from "../../schema/define/attribute.ts";
import type { Value } from "../../values/value.ts";
import type { Call } from "../call/call.ts";
import { type Mismatch, reportMismatches } from "./mismatch.ts";
import { type Policy, Reconciler } from "./reconcile.ts";

/** The result of `create` or `update`, which Terraform holds to the plan. */
export const OVER_PLAN: Policy = { omitted: "planned", differs: "error" };
/** The result of a data source or function, which may say what it likes. */
export const OVER_CONFIG: Policy = { omitted: "planned", differs: "take" };
/** The result of `open`, in which Terraform wants the configuration echoed. */
export const AROUND_CONFIG: Policy = { omitted: "planned", differs: "ignore" };
/** Some attributes of an object: a checkpoint, an import's stub, or changes to a plan. */
export const PARTIAL: Policy = { omitted: "unchanged", differs: "take" };
/** The whole of an object as it is now. */
export const WHOLE: Policy = { omitted: "unset", differs: "take" };

export interface Returned {
  /** Names the handler in errors. */
  readonly handler: string;
  readonly data: unknown;
  readonly allowUnknown?: boolean;
}

/** Turns what a handler returned into a value that Terraform accepts, reporting whatever stands in the way. */
export function takeResult(
  call: Call,
  root: Attribute,
  { handler, data, allowUnknown }: Returned,
  sent: Value | undefined,
  policy: Policy,
): Value {
  const invalid: Mismatch[] = [];
  const found = fromPlain(root, data ?? {}, {
    allowUnknown,
    report: (path, problem) => invalid.push({ kind: "type", path, problem }),
  });
  const reconciler = new Reconciler(policy);
  const value = reconciler.reconcile(root, found, sent, []);
  reportMismatches(call, root, handler, [...invalid, ...reconciler.mismatches]);
  return value;
}
