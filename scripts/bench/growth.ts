import { type Launched, launch } from "../../src/client/launch.ts";
import { Router } from "../../src/mux/router.ts";
import { encode } from "../../src/protocol/wire-values.ts";
import { asModule } from "../../src/provider/module.ts";
import { fromPlain } from "../../src/schema/convert/from-plain.ts";
import { fillAbsent } from "../../src/schema/convert/unset-and-empty.ts";
import growth from "./growth-provider.ts";
import { interleave, type Trial, timed } from "./sample.ts";

export interface Growth {
  readonly name: string;
  /** Milliseconds at the base size, and at ten times that. */
  readonly times: readonly number[];
}

async function succeeded<T extends { diagnostics: { summary: string }[] }>(call: Promise<T>): Promise<T> {
  const response = await call;
  if (response.diagnostics[0]) throw new Error(response.diagnostics[0].summary);
  return response;
}

/** Validate, plan, create, read and plan again, in a new process. Terraform is left out: its own sets are not linear. */
function lifecycle(executable: string, typeName: string, data: object): Trial {
  const { root } = new Router(asModule(growth, "growth")).find("resource", typeName).block;
  const config = encode(root.type, fillAbsent(root, fromPlain(root, data, { report() {} })));
  const run = async ({ v6 }: Launched): Promise<void> => {
    await succeeded(v6.validateResourceConfig({ typeName, config }));
    const { plannedState } = await succeeded(v6.planResourceChange({ typeName, config }));
    const created = await succeeded(v6.applyResourceChange({ typeName, config, plannedState }));
    const { newState } = await succeeded(v6.readResource({ typeName, currentState: created.newState }));
    await succeeded(v6.planResourceChange({ typeName, config, priorState: newState }));
  };
  return async () => {
    await using provider = await launch(executable);
    await succeeded(provider.v6.configureProvider());
    return await timed(() => run(provider));
  };
}

/** From spawn to the reply of `first`. */
function startUp(
  executable: string,
  types: number,
  first: (provider: Launched) => Promise<{ diagnostics: { summary: string }[] }>,
): Trial {
  return async () => {
    const start = performance.now();
    await using provider = await launch(executable, { env: { BENCH_TYPES: String(types) } });
    await succeeded(first(provider));
    return performance.now() - start;
  };
}

export async function measureGrowth(executable: string, rounds: number): Promise<Growth[]> {
  const rules = (count: number): object => ({
    rules: Array.from({ length: count }, (_, port) => ({ port, cidr: `10.${port % 256}.0.0/16` })),
  });
  const cases: [string, (scale: number) => Trial][] = [
    ["list of 1,000 objects", (scale) => lifecycle(executable, "growth_list", rules(1000 * scale))],
    ["set of 1,000 objects", (scale) => lifecycle(executable, "growth_set", rules(1000 * scale))],
    ["1 MB attribute", (scale) => lifecycle(executable, "growth_text", { text: "x".repeat(1e6 * scale) })],
    [
      "start-up with 100 types, to the schema",
      (scale) => startUp(executable, 100 * scale, ({ v6 }) => v6.getProviderSchema()),
    ],
    [
      "start-up with 100 types, to configured",
      (scale) => startUp(executable, 100 * scale, ({ v6 }) => v6.configureProvider()),
    ],
  ];
  const times = await interleave(
    cases.flatMap(([, trial]) => [trial(1), trial(10)]),
    rounds,
  );
  return cases.map(([name], index) => ({ name, times: times.slice(2 * index, 2 * index + 2) }));
}
