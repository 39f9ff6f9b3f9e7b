import { ProviderDefinition } from "./generated/tfplugin6.ts";
import type { MethodName } from "./handlers/handler.ts";
import type { Method, Rpc } from "./rpc.ts";
import { type Backend, serve } from "./serve.ts";

/** The service `tfplugin6.Provider`. */
export function tfplugin6(backend: Backend): Rpc[] {
  const methods = Object.entries(ProviderDefinition.methods) as [MethodName, Method][];
  return methods.map(([name, method]) => ({
    service: ProviderDefinition.fullName,
    method,
    handle: (exchange) => serve(backend, 6, name, method, exchange),
  }));
}
