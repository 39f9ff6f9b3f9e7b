import type { ResourceDefinition } from "../../provider/resource.ts";
import type { Connection } from "../tester/connection.ts";
import type { Fault } from "./fault-report.ts";
import { keyOf, type Scenario, simpler } from "./scenarios.ts";
import { Trial, type TrialOptions } from "./trial.ts";

/** Each trial makes a real object, so a badly broken resource must not cost thousands. */
const MAX_FAULTS = 5;
const MAX_SHRINKING_TRIALS = 100;

export interface Found {
  readonly fault: Fault;
  readonly scenario: Scenario;
}

/** Runs scenarios one at a time, since their objects may share a name, and shrinks those that show a new fault. */
export class Search {
  trials = 0;
  readonly #results = new Map<string, Fault[]>();
  #fatal: Found | undefined;

  constructor(
    readonly connection: Connection,
    readonly resource: ResourceDefinition,
    readonly options: TrialOptions & { readonly keep?: readonly string[] | undefined },
  ) {}

  async run(scenarios: readonly Scenario[]): Promise<Found[]> {
    const found = new Map<string, Found>();
    for (const scenario of scenarios) {
      for (const fault of await this.#try(scenario)) {
        if (fault.fatal || found.has(fault.signature) || found.size === MAX_FAULTS) continue;
        const cause = await this.#cause({ fault, scenario });
        if (found.has(cause.fault.signature)) continue;
        found.set(cause.fault.signature, await this.#shrink(cause, this.trials + MAX_SHRINKING_TRIALS));
      }
      if (found.size === MAX_FAULTS) break;
    }
    return [...found.values(), ...(this.#fatal ? [this.#fatal] : [])];
  }

  async #try(scenario: Scenario): Promise<Fault[]> {
    const key = keyOf(this.resource.block.root, scenario);
    const known = this.#results.get(key);
    if (known || this.#fatal) return known ?? [];
    try {
      for (const config of scenario) await this.connection.validate(config);
    } catch {
      // The provider refuses this variation, as it may.
      return [];
    }
    this.trials++;
    const faults = await new Trial(this.connection, this.resource, this.options).run(scenario);
    this.#results.set(key, faults);
    const fault = faults.find(({ fatal }) => fatal);
    this.#fatal = fault && { fault, scenario };
    return faults;
  }

  /** An update is not to blame for what also goes wrong when its configuration is the first. */
  async #cause(found: Found): Promise<Found> {
    const { unless } = found.fault;
    const scenario = found.scenario.slice(-1);
    const fault = unless && (await this.#try(scenario)).find(({ signature }) => unless.includes(signature));
    return fault ? { fault, scenario } : found;
  }

  async #shrink(found: Found, limit: number): Promise<Found> {
    for (const scenario of simpler(this.resource.block.root, found.scenario, this.options.keep ?? [])) {
      if (this.trials >= limit) break;
      const fault = (await this.#try(scenario)).find(({ signature }) => signature === found.fault.signature);
      if (fault) return this.#shrink({ fault, scenario }, limit);
    }
    return found;
  }
}
