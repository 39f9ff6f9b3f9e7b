/** What a `restResource` costs in provider CPU, beside handlers by hand for the same API. */
import { join } from "node:path";
import { type Cost, measureLifecycle, OBJECTS } from "../lifecycle.ts";
import { zipOf } from "../package.ts";
import { heading, ms, ratio, row } from "../table.ts";
import { Workload } from "../workload.ts";

const PROVIDERS = ["routes", "by-hand", "naive"];

/** The ratio means nothing once `restResource` makes a request that the handlers by hand do not, or the reverse. */
function requireSameRequests(command: string, routes: Cost, byHand: Cost): void {
  const [ours, theirs] = [routes.requests.flat(), byHand.requests.flat()];
  if (ours.length === 0) throw new Error(`The ${command} made no request.`);
  for (let index = 0; index < Math.max(ours.length, theirs.length); index++) {
    if (ours[index] === theirs[index]) continue;
    throw new Error(
      `The requests of the ${command} differ. Make by-hand-provider.ts send what restResource does.\n` +
        `  restResource, of ${ours.length}: ${ours[index]}\n` +
        `  by hand, of ${theirs.length}: ${theirs[index]}`,
    );
  }
}

const cell = ({ cpuMs, requests }: Cost): string => `${ms(cpuMs)}, ${requests[0]?.length} requests`;

/** `build` compiles a provider, given its file's path under `scripts/bench` without the extension. */
export async function reportRestResource(
  build: (name: string) => Promise<string>,
  work: string,
  rounds: number,
): Promise<void> {
  const workloads: Workload[] = [];
  for (const name of PROVIDERS) {
    const archive = await zipOf(await build(`rest/${name}-provider`));
    workloads.push(await Workload.create(join(work, `rest-${name}`), archive));
  }
  const costs = await measureLifecycle(workloads, rounds);

  heading(
    `Provider's CPU time for ${OBJECTS}`,
    "`restResource`",
    "The same requests by hand",
    "Ratio",
    "One request a handler",
    "Ratio",
  );
  for (const [command, [routes, byHand, naive]] of costs) {
    if (!routes || !byHand || !naive) continue;
    requireSameRequests(command, routes, byHand);
    const beside = (other: Cost): string[] => [cell(other), ratio(routes.cpuMs, other.cpuMs)];
    row(command, cell(routes), ...beside(byHand), ...beside(naive));
  }
}
