import { maskSecrets } from "../../log/secrets.ts";
import type { Definition } from "../../provider/definition.ts";
import { asModule, type ProviderModule } from "../../provider/module.ts";
import { isRefinementOf } from "../../provider/refine.ts";
import type { ResourceDefinition } from "../../provider/resource.ts";
import { block } from "../../schema/convert/to-hcl.ts";
import { failure, messageOf, section } from "../failure.ts";
import { namesFor } from "../ignore.ts";
import { Connection } from "../tester/connection.ts";
import type { Input, Part, StateOf, TesterOptions } from "../tester/types.ts";
import { scenariosFor } from "./scenarios.ts";
import { type Found, Search } from "./search.ts";

/**
 * What `checkLifecycle` takes.
 *
 * @example
 * await checkLifecycle(server, { client, samples, importId: ({ zone, id }) => `${zone}/${id}`, keep: ["region"] });
 */
export interface LifecycleOptions<Types = unknown> extends TesterOptions<Types> {
  /** Valid configurations. Set each attribute in at least one, and give it another value in a second. */
  readonly samples: readonly Input<Part<Types, "schema">>[];
  /** If this module has a refinement of the resource, that is tried instead. */
  readonly module?: ProviderModule;
  /** Attributes that are never unset, emptied or reordered: `"region"`, `"disks.gb"`. */
  readonly keep?: readonly string[];
  /** By default the attribute that the resource's `import` option names, or else `id`. */
  importId?(state: StateOf<Part<Types, "schema">>): string;
  /** Attributes that an import cannot recover. */
  readonly ignoreOnImport?: readonly string[];
  /** Computed attributes that the API rightly drops after an apply, such as the id of a finished task. */
  readonly transient?: readonly string[];
  /** Throw if the object is still there. By default, `read` must say that it is gone. */
  checkDestroy?(state: StateOf<Part<Types, "schema">>): unknown;
}

function describe({ name, block: { root } }: ResourceDefinition, { fault, scenario }: Found, index: number): string {
  const configs = scenario.map((config, at) =>
    section(at === 0 ? "To see it, apply:" : "and then:", block(`resource "${name}" "test"`, root, config)),
  );
  return `${index + 1}. ${[fault.text, ...configs].join("\n\n").replace(/\n(?=.)/g, "\n   ")}`;
}

/**
 * Tries a resource against its API, without Terraform: it creates each sample, goes from each to each other, and
 * unsets, empties and reorders what the schema allows. Each object is then imported and destroyed. It throws on a
 * perpetual diff, an update that did nothing, an import that loses an attribute or a delete that leaves the object,
 * with the smallest configuration that shows it. Otherwise it gives the number of objects that it made.
 *
 * @example
 * test("server", async () => {
 *   await checkLifecycle(server, {
 *     provider: { endpoint: api.url },
 *     samples: [{ name: "a" }, { name: "b", size: "large", tags: { team: "web" } }],
 *   });
 * });
 */
export async function checkLifecycle<Types>(
  definition: Definition<"resource", Types>,
  options: LifecycleOptions<NoInfer<Types>>,
): Promise<{ readonly scenarios: number }> {
  const origin = new Error();
  const listed = options?.module ? asModule(options.module, "checkLifecycle()'s `module`").parts : [];
  const refined = listed.flatMap(({ definitions }) => definitions).find((one) => isRefinementOf(one, definition));
  const resource = refined ?? (definition as unknown as ResourceDefinition);
  if (resource?.kind !== "resource") throw new Error("checkLifecycle() takes what `provider.resource({…})` returns.");
  if (!options?.samples?.length) throw new Error("checkLifecycle() needs at least one configuration in `samples`.");
  const { root } = resource.block;
  if (typeof resource.import === "function" && !options.importId && !root.members.has("id")) {
    throw new Error(`${resource.name} has no \`id\` to import it by. Give \`importId: (state) => …\`.`);
  }

  const connection = new Connection(resource, options);
  await connection.begin();
  await using _ = { [Symbol.asyncDispose]: () => connection.close() };
  const samples = [];
  for (const [index, sample] of options.samples.entries()) {
    try {
      samples.push(await connection.accept(sample));
    } catch (error) {
      throw failure(section(`samples[${index}] is not valid.`, messageOf(error)), origin);
    }
  }

  const inNames = (paths: readonly string[] = []): string[] => paths.map((path) => namesFor(root, path));
  const [keep, ignoreOnImport, transient] = [options.keep, options.ignoreOnImport, options.transient].map(inNames);
  const search = new Search(connection, resource, { ...options, keep, ignoreOnImport, transient });
  const found = await search.run(scenariosFor(root, samples, keep ?? []));
  if (found.length === 0) return { scenarios: search.trials };
  const heading = `${resource.name} has ${found.length === 1 ? "a fault" : `${found.length} faults`} in its lifecycle.`;
  const report = [heading, ...found.map((one, index) => describe(resource, one, index))].join("\n\n");
  throw failure(maskSecrets(`${report}\n`), origin);
}
