import { DefinitionError } from "../schema/define/spec.ts";
import type { ProviderDefinition } from "./definition.ts";
import type { AnyDefinition } from "./kinds.ts";

/**
 * What an entry file exports by default: definitions, with the provider that configures them.
 *
 * @example
 * export default acme.module([server, network]);
 */
export interface ProviderModule {
  /** The provider's full source address. */
  readonly address: string;
  readonly "~module": true;
}

/** What one `provider.module()` call gathered. */
export interface Part {
  readonly provider: ProviderDefinition;
  readonly definitions: readonly AnyDefinition[];
  /** Made by that call. Its stack names the module in errors, and costs nothing until it is read. */
  readonly origin: Error;
}

export class Module implements ProviderModule {
  readonly "~module" = true;
  readonly address: string;

  constructor(readonly parts: readonly [Part, ...Part[]]) {
    this.address = parts[0].provider.address.source;
  }
}

/** Opens a module, or explains why `value` is not one. `subject` says where it came from. */
export function asModule(value: unknown, subject: string): Module {
  if (value instanceof Module) return value;
  const foreign = typeof value === "object" && value !== null && "~module" in value;
  throw new DefinitionError(subject, [
    foreign
      ? "it was made by another copy of terrabun. Install one version, and run the project's own with `npx terrabun`."
      : "expected a provider module. End the file with `export default provider.module([...])`.",
  ]);
}

/** The file and line where a module was made. */
export function originOf({ origin }: Part): string {
  const frame = origin.stack?.split("\n").filter((line) => /^\s+at /.test(line))[1] ?? "";
  const place = /^\s+at (?:.*? \()?(.*:\d+):\d+\)?$/.exec(frame)?.[1] ?? "a module";
  return place.startsWith(process.cwd()) ? place.slice(process.cwd().length).replace(/^[\\/]/, "") : place;
}
