import type { Call } from "../lifecycle/call/call.ts";
import type { Diagnostic } from "../lifecycle/call/diagnostic.ts";
import type { Meta } from "../lifecycle/call/meta.ts";
import { type Step, toSourceSteps } from "../lifecycle/call/path-steps.ts";
import { identityType } from "../lifecycle/operations/resource/identity.ts";
import type { Router } from "../mux/router.ts";
import type { ResourceDefinition } from "../provider/resource.ts";
import { type Floats, withShortForms } from "../values/floats.ts";
import { decodeJson } from "../values/json.ts";
import { decodeMsgpack } from "../values/msgpack/decode.ts";
import { encodeMsgpack } from "../values/msgpack/encode.ts";
import { ValueError } from "../values/path.ts";
import type { Type } from "../values/type.ts";
import { mapChildren, type Value } from "../values/value.ts";
import type * as wire from "./generated/tfplugin6.ts";

export const NO_BYTES: Uint8Array = new Uint8Array();

export function decode(type: Type, message: wire.DynamicValue | undefined, floats?: Floats): Value {
  if (message?.msgpack.length) return decodeMsgpack(type, message.msgpack, floats);
  return message?.json.length ? decodeJson(type, message.json) : null;
}

export const encode = (type: Type, value: Value): wire.DynamicValue => ({
  msgpack: encodeMsgpack(type, value),
  json: NO_BYTES,
});

/** Encodes a managed object, whose numbers must stay the same through every plan and state. */
export const encodeManaged = (type: Type, value: Value): wire.DynamicValue => encode(type, withShortForms(value));

/** Encodes what an apply made. Without a state Terraform would forget a new object, so only faulty attributes are lost. */
export function encodeApplied(call: Call, type: Type, state: Value): wire.DynamicValue {
  try {
    return encodeManaged(type, state);
  } catch {
    const encodable = (value: Value, name: string | number): Value => {
      try {
        encodeMsgpack(
          type,
          mapChildren(state, (_, other) => (other === name ? value : null)),
        );
        return value;
      } catch (error) {
        call.fail(new ValueError(error instanceof ValueError ? error.problem : String(error), [name]));
        return null;
      }
    };
    return encodeManaged(type, mapChildren(state, encodable));
  }
}

export const encodeIdentity = (
  resource: ResourceDefinition,
  identity: Value | undefined,
): wire.ResourceIdentityData | undefined =>
  identity === undefined ? undefined : { identityData: encode(identityType(resource), identity) };

export const decodeMeta = ({ meta }: Router, message: wire.DynamicValue | undefined): Meta | undefined =>
  meta && { block: meta, value: decode(meta.root.type, message) };

export function encodePath(path: readonly Step[]): wire.AttributePath {
  const steps = path.map((step): wire.AttributePath_Step => {
    if ("attribute" in step) return { attributeName: step.attribute };
    return "key" in step ? { elementKeyString: step.key } : { elementKeyInt: step.index };
  });
  return { steps };
}

const SEVERITY = { error: 1, warning: 2 } as const satisfies Record<string, wire.Diagnostic_Severity>;

export function encodeDiagnostics(
  call: Call,
  diagnostics: readonly Diagnostic[] = call.takeDiagnostics(),
): wire.Diagnostic[] {
  return diagnostics.map(({ severity, summary, detail, path }) => {
    const attribute = encodePath(toSourceSteps(call.root, path, call.config));
    return {
      severity: SEVERITY[severity],
      summary,
      detail,
      attribute: attribute.steps.length > 0 ? attribute : undefined,
    };
  });
}

const REASON = { providerConfigUnknown: 2, absentPrerequisite: 3 } as const satisfies Record<
  string,
  wire.Deferred_Reason
>;

export const encodeDeferred = ({ deferred }: Call): wire.Deferred | undefined =>
  deferred && { reason: REASON[deferred] };
