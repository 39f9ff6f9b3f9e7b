import { asModule, Module, type ProviderModule } from "../provider/module.ts";
import { DefinitionError } from "../schema/define/spec.ts";
import { Router } from "./router.ts";

function join(modules: readonly Module[]): Module {
  const [first, ...others] = modules.flatMap(({ parts }) => parts);
  if (!first) throw new DefinitionError("mux()", ["give it at least one module."]);
  return new Module([first, ...others]);
}

/**
 * Joins modules into one provider. They share an address and a configuration schema; each keeps its own `configure`
 * and client.
 *
 * @example
 * export default mux([compute, storage]);
 */
export function mux(modules: readonly ProviderModule[]): ProviderModule {
  const joined = join(modules.map((module, index) => asModule(module, `Item ${index} of mux()`)));
  // Reports a clash here, where the stack points at the author's call.
  new Router(joined);
  return joined;
}

/** A file whose default export is a provider module. */
export interface Entry {
  readonly name: string;
  load(): Promise<{ readonly default?: unknown }>;
}

/** Imports entry files in order and joins their modules. */
export async function loadEntries(entries: readonly Entry[]): Promise<Router> {
  const modules: Module[] = [];
  for (const { name, load } of entries) {
    const exports = await load().catch((cause: unknown) => {
      throw cause instanceof DefinitionError ? cause : new LoadError(name, cause);
    });
    modules.push(asModule(exports.default, `The default export of ${name}`));
  }
  return new Router(join(modules));
}

/** An entry file threw while it was imported, or did not compile. */
export class LoadError extends Error {
  override name = "LoadError";

  constructor(entry: string, cause: unknown) {
    super(`${entry} could not be loaded`, { cause });
  }
}
