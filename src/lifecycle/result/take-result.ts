import { fromPlain } from "../../schema/convert/from-plain.ts";
import type { Attribute } from "../../schema/define/attribute.ts";
import type { Value } from "../../values/value.ts";
import type { Call } from "../call/call.ts";
import { isDifference, type Mismatch, type Reconciled, reportMismatches } from "./mismatch.ts";
import { enveloped, foreignKeys, reportForeignKeys, warnOfOtherSpellings } from "./misplaced.ts";
import { isWithheld } from "./null-results.ts";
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
  /** Whether nothing is known of the object but what this says, as in the `read` of an import. */
  readonly mustDescribe?: boolean;
  /** If the result differs from what was sent, it is reconciled again, with its elements paired by this. */
  readonly pairRewritten?: Policy["pairRewritten"];
  /** Has the last word on the differences from what was sent. */
  readonly forgive?: (reconciled: Reconciled) => Reconciled;
}

/** Turns what a handler returned into a value that Terraform accepts, reporting whatever stands in the way. */
export function takeResult(
  call: Call,
  root: Attribute,
  { handler, data, allowUnknown, mustDescribe, pairRewritten, forgive }: Returned,
  sent: Value | undefined,
  policy: Policy,
): Value {
  const attempt = (given: unknown): Reconciled => {
    const invalid: Mismatch[] = [];
    const found = fromPlain(root, given ?? {}, {
      allowUnknown,
      fromApi: true,
      report: (path, problem) => invalid.push({ kind: "type", path, problem }),
      // An API may answer with stars in place of an unreadable value. Only one that it computes is news, once.
      ignores: (member, item) =>
        isWithheld(member, item) ||
        (member.unreadable &&
          (policy === WHOLE || (policy === OVER_PLAN && member.configurable && !member.spec.computed))),
      omitted: policy === PARTIAL ? undefined : (...omission) => warnOfOtherSpellings(call, handler, omission),
    });
    const reconcileBy = (reconciler: Reconciler): Reconciled => {
      const value = reconciler.reconcile(root, found, sent, []);
      return { value, mismatches: [...invalid, ...reconciler.mismatches] };
    };
    let reconciled = reconcileBy(new Reconciler(policy));
    if (pairRewritten && reconciled.mismatches.some(isDifference)) {
      reconciled = reconcileBy(new Reconciler({ ...policy, pairRewritten }));
    }
    return forgive ? forgive(reconciled) : reconciled;
  };
  const { value, mismatches } = attempt(data);

  // A result with none of the attributes may be a mere acknowledgement, unless it wraps them or they are needed.
  const keys = foreignKeys(root, data);
  const envelope = keys.length > 0 ? enveloped(root, data) : undefined;
  const lacking = mismatches.some(({ kind }) => kind === "missing");
  const describesObject = policy === WHOLE || policy === OVER_CONFIG || handler === "import";
  if (keys.length > 0 && (lacking || mustDescribe || (envelope && describesObject))) {
    reportForeignKeys(call, { handler, data }, keys, envelope?.keys);
    // What a create wrapped still names its object, which state must not lose.
    return envelope ? attempt(envelope.inner).value : value;
  }
  reportMismatches(call, root, { handler, data }, mismatches);
  return value;
}
