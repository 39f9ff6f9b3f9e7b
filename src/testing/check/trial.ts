import { PrivateStore } from "../../lifecycle/call/private-data.ts";
import { identityOf } from "../../lifecycle/operations/resource/identity.ts";
import { joinImportId } from "../../lifecycle/operations/resource/import.ts";
import { RewriteMemory } from "../../lifecycle/result/rewrites/memory.ts";
import type { ResourceDefinition } from "../../provider/resource.ts";
import { alike } from "../../schema/compare/compare.ts";
import { MEANING } from "../../schema/compare/comparison.ts";
import { expression } from "../../schema/convert/to-hcl.ts";
import { toUnconverted } from "../../schema/convert/to-plain.ts";
import { isEmpty } from "../../schema/convert/unset-and-empty.ts";
import { childAt, holdsUnknown, isNull, type Value } from "../../values/value.ts";
import { withoutIgnored, withoutUnreadable } from "../ignore.ts";
import { type Connection, Rejected } from "../tester/connection.ts";
import { Instance } from "../tester/instance.ts";
import { type Difference, differences, type Fault, thrownFault, valueFault } from "./fault-report.ts";
import { listedDifferences } from "./listed.ts";
import type { Scenario } from "./scenarios.ts";

export interface TrialOptions {
  readonly importId?: ((state: never) => string) | undefined;
  readonly ignoreOnImport?: readonly string[] | undefined;
  readonly transient?: readonly string[] | undefined;
  readonly checkDestroy?: ((state: never) => unknown) | undefined;
}

const fault = (text: string, fatal = false): Fault => ({ signature: text, text, fatal });

/** The life of one object: each configuration of a scenario, then import, then destroy. */
export class Trial {
  readonly #instance: Instance;
  /** The state before the last apply, if that did not make a new object. */
  #prior: Value | undefined;

  constructor(
    connection: Connection,
    readonly resource: ResourceDefinition,
    readonly options: TrialOptions,
  ) {
    this.#instance = new Instance(connection, resource);
  }

  async run(scenario: Scenario): Promise<Fault[]> {
    const faults = await this.#live(scenario).catch((thrown) => [thrownFault(thrown)]);
    return [...faults, ...(await this.#destroy())];
  }

  async #live(scenario: Scenario): Promise<Fault[]> {
    const instance = this.#instance;
    for (const config of scenario) {
      const before = instance.stored.value;
      const { action } = await instance.apply(config);
      this.#prior = action === "update" ? before : undefined;
      const faults = await this.#settle(config);
      if (faults.length > 0) return faults;
    }
    return this.#import();
  }

  /** A value that is still the one from before an update is that update's fault. */
  #blame(kind: "diff" | "import", difference: Difference): Fault {
    const { attribute, path, found } = difference;
    const was = path.reduce<Value | undefined>(childAt, this.#prior) ?? null;
    // An import that loses a value gives null whatever the update did.
    const stale =
      this.#prior !== undefined && alike(attribute, was, found, MEANING) && !(kind === "import" && isNull(found));
    return valueFault(this.#instance.root, stale ? "update" : kind, difference);
  }

  async #settle(config: Value): Promise<Fault[]> {
    const instance = this.#instance;
    const applied = instance.stored.value;
    const refreshed = await instance.refreshed();
    if (isNull(refreshed.value)) return [fault("`read` says that the object is gone, just after it was applied.")];
    instance.save(refreshed);
    const { action, planned } = await instance.plan(refreshed, config);
    if (action === "no-op")
      return [...this.#erased(applied, refreshed.value), ...(await this.#listed(refreshed.value))];

    const pending = [...differences(instance.root, planned.value, refreshed.value)];
    // What is unknown is mostly the effect of a change, not its cause.
    const known = pending.filter(({ expected }) => !holdsUnknown(expected));
    const drifted = [...differences(instance.root, applied, refreshed.value)].filter(
      ({ attribute }) => attribute.configurable,
    );
    const causes = drifted.filter(({ path }) => pending.some((other) => other.path[0] === path[0]));
    if (causes.length > 0) return causes.map((difference) => this.#blame("diff", difference));
    const names = (known.length > 0 ? known : pending).map(({ path }) => path[0]).join(", ");
    return [
      fault(
        `Perpetual diff${names && ` in ${names}`}: the plan after an apply is "${action}". Have \`modifyPlan\` change nothing while the configuration stays the same.`,
      ),
    ];
  }

  /** A computed value that a read erases causes no diff, and is lost all the same. */
  #erased(applied: Value, refreshed: Value): Fault[] {
    const { root } = this.#instance;
    const [before = null, after = null] = [applied, refreshed].map((value) =>
      withoutIgnored(value, this.options.transient ?? []),
    );
    return [...differences(root, before, after)]
      .filter(({ attribute, found }) => isEmpty(attribute, found))
      .map((difference) => valueFault(root, "erased", difference));
  }

  /** `readAll` answers only in large configurations, where nobody would think to suspect it. */
  async #listed(state: Value): Promise<Fault[]> {
    const { resource } = this;
    const { root, connection } = this.#instance;
    if (!resource.handlers.readAll) return [];
    const differing = await connection.request("readAll", (call) => {
      const privateStore = new PrivateStore(this.#instance.stored.notes);
      return listedDifferences(call, { resource, privateStore, meta: connection.meta }, state);
    });
    if (differing) return differing.map((difference) => valueFault(root, "listed", difference));
    return [fault("`readAll` does not yield the object, or not with the values that name it, so it saves no request.")];
  }

  /** Each way in which the object can be imported, as an id or an identity. */
  *#handles(state: Value): Generator<[id: string, identity: Value]> {
    const { resource, options } = this;
    if (options.importId) yield [options.importId(toUnconverted(resource.block.root, state, "state") as never), null];
    else if (resource.import) {
      const names = typeof resource.import === "function" ? ["id"] : resource.import;
      yield [joinImportId(names.map((name) => String(childAt(state, name)))), null];
    }
    const identity = identityOf(resource, state);
    if (identity) yield ["", identity];
  }

  async #import(): Promise<Fault[]> {
    const instance = this.#instance;
    const comparable = (value: Value): Value =>
      withoutUnreadable(instance.root, withoutIgnored(value, this.options.ignoreOnImport ?? []));
    const faults: Fault[] = [];
    // An import knows nothing of what was configured, so under `rewrites` it rightly gives the API's form.
    const memory = RewriteMemory.of({ resource: this.resource, privateStore: new PrivateStore(instance.stored.notes) });
    const expected = memory?.inApiForm(instance.stored.value) ?? instance.stored.value;
    for (const [id, identity] of this.#handles(expected)) {
      try {
        const { value } = await instance.imported(id, identity);
        const lost = differences(instance.root, comparable(expected), comparable(value));
        faults.push(...Array.from(lost, (difference) => this.#blame("import", difference)));
      } catch (error) {
        const guessed = identity === null && typeof this.resource.import === "function" && !this.options.importId;
        if (!(guessed && error instanceof Rejected)) throw error;
        const { signature, text } = thrownFault(error);
        faults.push({
          signature,
          text: `${text}\n\nIt was imported by its \`id\`. For another form, give \`importId\`.`,
        });
      }
    }
    return faults;
  }

  async #destroy(): Promise<Fault[]> {
    const instance = this.#instance;
    const { root, stored } = instance;
    if (isNull(stored.value)) return [];
    const remains = `This object may remain: ${expression(root, stored.value)}`;
    try {
      // A faulty `read` must not keep the object from being deleted.
      await instance.delete();
      const { checkDestroy } = this.options;
      if (checkDestroy) await checkDestroy(toUnconverted(root, stored.value, "state") as never);
      else if (!isNull((await instance.refreshed(stored)).value)) {
        const advice =
          "Have `delete` remove it, and wait until it is gone. If `read` cannot tell, give `checkDestroy`.";
        return [fault(`A delete left the object: \`read\` still finds it.\n\n${advice}\n\n${remains}`, true)];
      }
      return [];
    } catch (thrown) {
      return [
        fault(
          `Destroying the object, or checking that it is gone, failed.\n\n${thrownFault(thrown).text}\n\n${remains}`,
          true,
        ),
      ];
    }
  }
}
