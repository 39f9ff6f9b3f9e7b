import { closeSession } from "../lifecycle/operations/close.ts";
import { HealthCheckResponse_ServingStatus, HealthDefinition } from "../protocol/generated/health.ts";
import { GRPCControllerDefinition, GRPCStdioDefinition } from "../protocol/generated/plugin.ts";
import type { Exchange, Method, Protocol, Rpc } from "../protocol/rpc.ts";
import type { Backend } from "../protocol/serve.ts";
import { tfplugin5 } from "../protocol/tfplugin5.ts";
import { tfplugin6 } from "../protocol/tfplugin6.ts";

const { SERVING, SERVICE_UNKNOWN } = HealthCheckResponse_ServingStatus;
const GRPC_NOT_FOUND = 5;

function rpc<Request, Response>(
  { fullName }: { fullName: string },
  method: Method<Request, Response>,
  handle: (exchange: Exchange<Request, Response>) => Promise<Response | undefined>,
): Rpc {
  return { service: fullName, method, handle } as Rpc;
}

/** Terraform opens some streams on connecting and never expects them to end. */
const holdOpen = ({ onCancel }: Pick<Exchange, "onCancel">): Promise<undefined> =>
  new Promise((resolve) => onCancel(() => resolve(undefined)));

const isServed = ({ requests }: Exchange<{ service: string }, never>): boolean =>
  ["", "plugin"].includes(requests[0]?.service ?? "");

/** What go-plugin expects beside the provider. Modules' output goes to the log, so the stdio stream stays silent. */
function pluginServices({ session }: Backend, shutdown: () => void): Rpc[] {
  const health = HealthDefinition.methods;
  return [
    rpc(GRPCControllerDefinition, GRPCControllerDefinition.methods.shutdown, async ({ onCancel }) => {
      // Terraform waits for this reply, and then only two seconds more.
      await closeSession(session);
      // By then the reply has been written.
      onCancel(shutdown);
      return {};
    }),
    rpc(GRPCStdioDefinition, GRPCStdioDefinition.methods.streamStdio, holdOpen),
    rpc(HealthDefinition, health.check, async (exchange) => {
      if (isServed(exchange)) return { status: SERVING };
      throw Object.assign(new Error("unknown service"), { code: GRPC_NOT_FOUND });
    }),
    rpc(HealthDefinition, health.watch, async (exchange) => {
      await exchange.send({ status: isServed(exchange) ? SERVING : SERVICE_UNKNOWN });
      return holdOpen(exchange);
    }),
    rpc(HealthDefinition, health.list, async () => ({ statuses: new Map([["plugin", { status: SERVING }]]) })),
  ];
}

/** Everything that one connection is offered: each protocol side by side, and go-plugin's own services. */
export function services(backend: Backend, protocols: readonly Protocol[], shutdown: () => void): Rpc[] {
  return [
    ...protocols.flatMap((protocol) => (protocol === 5 ? tfplugin5 : tfplugin6)(backend)),
    ...pluginServices(backend, shutdown),
  ];
}
