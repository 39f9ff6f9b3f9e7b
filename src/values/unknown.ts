/**
 * A value that Terraform will only know during apply. Only `validate` and `modifyPlan` meet one.
 *
 * @example
 * if (isKnown(config.name)) config.name.toLowerCase();
 */
export class Unknown {
  readonly #refinements: Uint8Array | undefined;

  constructor(refinements?: Uint8Array) {
    this.#refinements = refinements;
  }

  /** What Terraform already knows of the value, such as a prefix, in its own encoding. */
  static refinementsOf(value: Unknown): Uint8Array | undefined {
    return value.#refinements;
  }

  toString(): string {
    return "(known after apply)";
  }
}

/**
 * Marks a computed attribute as known only after apply, in `modifyPlan`.
 *
 * @example
 * modifyPlan: ({ state, plan }) => (state && plan.image !== state.image ? { address: UNKNOWN } : {})
 */
export const UNKNOWN: Unknown = new Unknown();

/**
 * Whether Terraform knows this value yet. A known list or object may still hold unknown parts.
 *
 * @example
 * validate({ config, diagnostics }) {
 *   if (isKnown(config.port) && config.port < 1024) diagnostics.warn("Privileged port", { path: "port" });
 * }
 */
export function isKnown<T>(value: T): value is Exclude<T, Unknown> {
  return !(value instanceof Unknown);
}
