/** Takes many objects through their whole life under Terraform, and notes what each command costs the provider. */
import { LoopbackApi } from "./rest/api.ts";
import { inTurn, median } from "./sample.ts";
import type { Workload } from "./workload.ts";

/** Terraform writes its whole state after each object, so many more would take minutes. */
export const OBJECTS = 200;

const MANY = ["-var", `n=${OBJECTS}`];

/** Each of the last three begins with a refresh. The plan fails if it has changes. */
const COMMANDS: Readonly<Record<string, readonly string[]>> = {
  create: ["apply", "-auto-approve", ...MANY],
  "no-change plan": ["plan", "-detailed-exitcode", ...MANY],
  update: ["apply", "-auto-approve", ...MANY, "-var", "size=4"],
  destroy: ["destroy", "-auto-approve", ...MANY, "-var", "size=4"],
};

export interface Cost {
  /** The provider's median CPU time. */
  readonly cpuMs: number;
  /** What the API was asked in each round, sorted, since Terraform works on ten objects at once. */
  readonly requests: readonly (readonly string[])[];
}

/** One provider, with an API of its own. */
interface Side {
  readonly workload: Workload;
  readonly api: LoopbackApi;
  readonly samples: { command: string; round: number; cpuMs: number; requests: string[] }[];
}

/** For each command, and for "all four": the cost to each workload. They take turns at every command. */
export async function measureLifecycle(workloads: readonly Workload[], rounds: number): Promise<Map<string, Cost[]>> {
  await using apis = new AsyncDisposableStack();
  const sides = workloads.map((workload): Side => ({ workload, api: apis.use(new LoopbackApi()), samples: [] }));

  for (let round = 0; round < rounds; round++) {
    for (const [command, args] of Object.entries(COMMANDS)) {
      for (const { workload, api, samples } of inTurn(sides, round)) {
        const { cpuMs } = await workload.usage(args, { BENCH_API: api.url });
        samples.push({ command, round, cpuMs, requests: api.takeRequests() });
      }
    }
  }

  const costs = new Map<string, Cost[]>();
  const commands = Object.keys(COMMANDS);
  for (const command of commands) costs.set(command, costsOf(sides, [command]));
  return costs.set("all four", costsOf(sides, commands));
}

function costsOf(sides: readonly Side[], commands: readonly string[]): Cost[] {
  return sides.map(({ samples }) => {
    const wanted = samples.filter(({ command }) => commands.includes(command));
    const rounds = [...Map.groupBy(wanted, ({ round }) => round).values()];
    return {
      cpuMs: median(rounds.map((runs) => runs.reduce((sum, { cpuMs }) => sum + cpuMs, 0))),
      requests: rounds.map((runs) => runs.flatMap(({ requests }) => requests).sort()),
    };
  });
}
