import { Call } from "../lifecycle/call/call.ts";
import { type Capabilities, NO_CAPABILITIES } from "../lifecycle/call/capabilities.ts";
import type { Session } from "../lifecycle/call/session.ts";
import type { Router } from "../mux/router.ts";
import { ProviderError } from "../provider/errors.ts";
import type { Handler, Handlers, MethodName, RequestOf, ResponseOf } from "./handlers/handler.ts";
import { providerHandlers } from "./handlers/provider.ts";
import { resourceHandlers } from "./handlers/resource.ts";
import { stateStoreHandlers } from "./handlers/state-store.ts";
import { statelessHandlers } from "./handlers/stateless.ts";
import { closingMessage } from "./replies.ts";
import type { Exchange, Method, Protocol } from "./rpc.ts";
import { NO_BYTES } from "./wire-values.ts";

/** What stands behind one connection. */
export interface Backend {
  readonly address: string;
  /** If the modules failed to load, every call reports that. */
  readonly router: Promise<Router>;
  readonly session: Session;
}

const HANDLERS: Omit<Handlers, "stopProvider"> = {
  ...providerHandlers,
  ...resourceHandlers,
  ...statelessHandlers,
  ...stateStoreHandlers,
};

/** The fields that many requests have. */
interface Common {
  readonly clientCapabilities?: Capabilities;
  readonly typeName?: string;
  readonly targetTypeName?: string;
  readonly actionType?: string;
  readonly name?: string;
  readonly meta?: { readonly typeName: string };
}

/** What the client can take. Some requests do not say, or say less than is so. */
function capabilitiesFor(name: MethodName, request: Common, session: Session): Capabilities {
  const announced = request.clientCapabilities ?? NO_CAPABILITIES;
  // Terraform leaves them all unset here, and takes a deferral all the same.
  if (name === "openEphemeralResource" && !announced.deferralAllowed) return session.capabilities;
  // Every Terraform that has actions has write-only attributes.
  return request.actionType === undefined ? announced : { ...announced, writeOnlyAttributesAllowed: true };
}

/** Which log field names the type, by the first word here that the method's name has. */
const TYPE_FIELDS = Object.entries({
  Data: "tf_data_source_type",
  Ephemeral: "tf_ephemeral_resource_type",
  List: "tf_list_resource_type",
  Action: "tf_action_type",
  Function: "tf_function_name",
  Resource: "tf_resource_type",
  State: "tf_state_store_type",
});

function logFields(rpc: string, address: string, request: Common): Record<string, string> {
  const type =
    request.typeName ?? request.targetTypeName ?? request.actionType ?? request.name ?? request.meta?.typeName;
  const field = TYPE_FIELDS.find(([word]) => rpc.includes(word))?.[1];
  return {
    tf_req_id: crypto.randomUUID(),
    tf_rpc: rpc,
    tf_provider_addr: address,
    ...(type && field && { [field]: type }),
  };
}

/** Serves one call of either protocol. Failures become diagnostics, since Terraform hides most of a gRPC error. */
export async function serve<M extends MethodName>(
  backend: Backend,
  protocol: Protocol,
  name: M,
  method: Method,
  exchange: Exchange,
): Promise<object | undefined> {
  const { session, address } = backend;
  const empty = method.responseType.decode(NO_BYTES) as ResponseOf<M>;
  const requests = exchange.requests as RequestOf<M>[];
  const request = (requests[0] ?? method.requestType.decode(NO_BYTES)) as RequestOf<M> & Common;
  const call = new Call(session, capabilitiesFor(name, request, session), () =>
    logFields(method.name, address, request),
  );
  exchange.onCancel(() =>
    call.abort(() => new ProviderError("Cancelled", { detail: "Terraform gave up the request.", code: "cancelled" })),
  );

  const started = performance.now();
  call.log.trace("received request", { tf_proto_version: `${protocol}.11` });
  if (name === "stopProvider") {
    // It waits for nothing, not even the modules, and has no diagnostics.
    session.stop();
    return empty;
  }
  const handler = (HANDLERS as Handlers)[name] as Handler<M>;
  const response = await call.run(async () =>
    handler({ call, router: await backend.router, protocol, request, requests, send: exchange.send }),
  );
  call.log.trace("served request", {
    tf_req_duration_ms: Math.round(performance.now() - started),
    failed: call.failed,
  });
  return closingMessage(name, call, { ...empty, ...response });
}
