import { type PrepareProviderConfig_Request, ProviderDefinition } from "./generated/tfplugin5.ts";
import type { MethodName } from "./handlers/handler.ts";
import type { Method, Rpc } from "./rpc.ts";
import { type Backend, serve } from "./serve.ts";

type Name5 = keyof ProviderDefinition["methods"];

/** The methods that protocol 6 renamed. */
const RENAMED: Record<Exclude<Name5, MethodName>, MethodName> & Partial<Record<Name5, MethodName>> = {
  getSchema: "getProviderSchema",
  prepareProviderConfig: "validateProviderConfig",
  validateResourceTypeConfig: "validateResourceConfig",
  validateDataSourceConfig: "validateDataResourceConfig",
  configure: "configureProvider",
  stop: "stopProvider",
};

/** The name that protocol 6 has for a method of protocol 5. */
const nameIn6 = (name: Name5): MethodName => RENAMED[name] ?? (name as MethodName);

/** The service `tfplugin5.Provider`. Its encoders skip the fields that only protocol 6 has. */
export function tfplugin5(backend: Backend): Rpc[] {
  const methods = Object.entries(ProviderDefinition.methods) as [Name5, Method][];
  return methods.map(([name, method]) => ({
    service: ProviderDefinition.fullName,
    method,
    async handle(exchange) {
      const response = await serve(backend, 5, nameIn6(name), method, exchange);
      if (name !== "prepareProviderConfig") return response;
      return { ...response, preparedConfig: (exchange.requests[0] as PrepareProviderConfig_Request).config };
    },
  }));
}
