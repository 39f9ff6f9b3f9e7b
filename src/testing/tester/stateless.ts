import { PrivateStore } from "../../lifecycle/call/private-data.ts";
import { invokeAction, planAction } from "../../lifecycle/operations/action.ts";
import { readDataSource } from "../../lifecycle/operations/data-source.ts";
import { closeEphemeral, openEphemeral, renewEphemeral } from "../../lifecycle/operations/ephemeral.ts";
import { callFunction, signatureOf } from "../../lifecycle/operations/function.ts";
import type {
  ActionDefinition,
  DataSourceDefinition,
  EphemeralDefinition,
  FunctionDefinition,
} from "../../provider/kinds.ts";
import { toUnconverted } from "../../schema/convert/to-plain.ts";
import { equal } from "../../values/equal.ts";
import { childAt, childrenOf, type Value } from "../../values/value.ts";
import { stateViolations } from "../rules/compatible.ts";
import { planViolations } from "../rules/plan-valid.ts";
import type { Connection } from "./connection.ts";
import { readConfig, viaTerraform } from "./values.ts";

export function dataSourceTester(connection: Connection, source: DataSourceDefinition): object {
  const { root } = source.block;
  return {
    async read(data: unknown) {
      const config = await connection.accept(data);
      const state = await connection.request("read", (call) => readDataSource(call, source, config, connection.meta));
      connection.enforce("read", "Provider produced invalid object", stateViolations(root, state));
      return toUnconverted(root, viaTerraform(root, state), "state");
    },
  };
}

export function ephemeralTester(connection: Connection, ephemeral: EphemeralDefinition): object {
  const { root } = ephemeral.block;
  return {
    async open(data: unknown) {
      const config = await connection.accept(data);
      const { result, renewAt, privateStore } = await connection.request("open", (call) =>
        openEphemeral(call, ephemeral, config),
      );
      const violations = planViolations(root, { prior: null, config, plan: result });
      connection.enforce("open", "Provider produced invalid ephemeral resource instance", violations);
      let latest = privateStore.bytes;
      const opened = {
        result: toUnconverted(root, viaTerraform(root, result), "state"),
        renewAt,
        async renew() {
          await connection.begin();
          const lease = await connection.request("renew", (call) =>
            renewEphemeral(call, ephemeral, new PrivateStore(latest)),
          );
          latest = lease.privateStore.bytes;
          opened.renewAt = lease.renewAt;
        },
        async close() {
          await connection.begin();
          await connection.request("close", (call) => closeEphemeral(call, ephemeral, privateStore));
        },
      };
      return opened;
    },
  };
}

export function actionTester(connection: Connection, action: ActionDefinition): object {
  return {
    async invoke(data: unknown) {
      const config = await connection.accept(data);
      const progress: string[] = [];
      await connection.request("plan", (call) => planAction(call, action, config));
      await connection.request("invoke", (call) =>
        invokeAction(call, action, config, async (message) => void progress.push(message)),
      );
      return progress;
    },
  };
}

export function functionTester(connection: Connection, definition: FunctionDefinition): object {
  const { parameters, variadic, returns } = signatureOf(definition);
  return {
    async call(data: unknown) {
      const args = readConfig(definition.block.root, data);
      const repeated = variadic ? Array.from(childrenOf(childAt(args, variadic[0])), ([, value]) => value) : [];
      const values = [...parameters.map(([name]) => childAt(args, name) ?? null), ...repeated];
      const once = (): Promise<Value> => connection.request("call", (call) => callFunction(call, definition, values));
      const result = await once();
      if (!equal(returns.type, result, await once())) {
        const problem = "it gave two results for the same arguments. A function must not use a clock or chance";
        connection.enforce("call", "Provider function returned an inconsistent result", [{ path: [], problem }]);
      }
      return toUnconverted(returns, viaTerraform(returns, result), "state");
    },
  };
}
