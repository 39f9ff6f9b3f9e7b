import type { Definition, Kind } from "../../provider/definition.ts";
import type { AnyDefinition } from "../../provider/kinds.ts";
import { Connection } from "./connection.ts";
import { resourceTester } from "./resource.ts";
import { stateStoreTester } from "./state-store.ts";
import { actionTester, dataSourceTester, ephemeralTester, functionTester } from "./stateless.ts";
import type { Tester, TesterOptions } from "./types.ts";

function methodsFor(connection: Connection, definition: AnyDefinition): object {
  switch (definition.kind) {
    case "resource":
      return resourceTester(connection, definition);
    case "dataSource":
      return dataSourceTester(connection, definition);
    case "ephemeral":
      return ephemeralTester(connection, definition);
    case "action":
      return actionTester(connection, definition);
    case "stateStore":
      return stateStoreTester(connection, definition);
    case "function":
      return functionTester(connection, definition);
  }
}

/**
 * Calls a resource, data source, function or the like as Terraform would, and under its rules, without Terraform.
 * A call throws if the provider reports an error.
 *
 * @example
 * const web = tester(server, { provider: { token: "test" } });
 * expect(await web.apply({ name: "web", zone: "north" })).toMatchObject({ size: "small" });
 * expect(await web.plan({ name: "web", zone: "south" })).toMatchObject({ action: "replace" });
 * await web.destroy();
 */
export function tester<K extends Kind, Types>(
  definition: Definition<K, Types>,
  options: TesterOptions<NoInfer<Types>> = {},
): Tester<Definition<K, Types>> {
  const defined = definition as unknown as AnyDefinition;
  if (!defined?.provider)
    throw new Error("tester() takes a definition, such as what `provider.resource({…})` returns.");
  const connection = new Connection(defined, options);
  return Object.defineProperties(methodsFor(connection, defined), {
    validate: { value: (config: unknown) => connection.findings(config) },
    close: { value: () => connection.close() },
    [Symbol.asyncDispose]: { value: () => connection.close() },
    warnings: { get: () => connection.warnings },
  }) as Tester<Definition<K, Types>>;
}
