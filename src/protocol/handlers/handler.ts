import type { Call } from "../../lifecycle/call/call.ts";
import { validateConfig } from "../../lifecycle/operations/validate-config.ts";
import type { Router } from "../../mux/router.ts";
import type { Block } from "../../provider/block.ts";
import type { DynamicValue, ProviderDefinition as Service } from "../generated/tfplugin6.ts";
import type { Protocol } from "../rpc.ts";
import { decode } from "../wire-values.ts";

type Methods = Service["methods"];

/** Handlers are written against protocol 6. Protocol 5's messages have the same fields under other names. */
export type MethodName = keyof Methods;
export type RequestOf<M extends MethodName> = ReturnType<Methods[M]["requestType"]["decode"]>;
export type ResponseOf<M extends MethodName> = ReturnType<Methods[M]["responseType"]["decode"]>;

export interface Serving<M extends MethodName> {
  readonly call: Call;
  readonly router: Router;
  readonly protocol: Protocol;
  readonly request: RequestOf<M>;
  /** Every message of a streamed request. */
  readonly requests: readonly RequestOf<M>[];
  /** Sends one message of a streamed response. */
  send(message: ResponseOf<M>): Promise<void>;
}

/**
 * Decodes a request, has the lifecycle serve it, and encodes the outcome. Fields that are left out take their
 * defaults, and the call's diagnostics are added.
 */
export type Handler<M extends MethodName> = (
  serving: Serving<M>,
) => Partial<ResponseOf<M>> | Promise<Partial<ResponseOf<M>> | void>;

export type Handlers = { readonly [M in MethodName]: Handler<M> };

/** What every kind's validation call comes down to. */
export const validateBlock = (
  call: Call,
  { block }: { block: Block },
  config: DynamicValue | undefined,
): Promise<void> => validateConfig(call, block, decode(block.root.type, config));
