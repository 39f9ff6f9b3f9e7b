/** How much a log entry matters. */
export type Level = "trace" | "debug" | "info" | "warn" | "error";

/** Entries pass when their rank is at least the threshold's. */
export const RANK = { trace: 0, debug: 1, info: 2, warn: 3, error: 4, off: 5 } as const;

/** Reads a level as Terraform does: any case, empty means unset, and anything unknown (or JSON) means trace. */
export function parseLevel(text: string | undefined): number | undefined {
  if (!text) return undefined;
  const name = text.toLowerCase();
  return Object.hasOwn(RANK, name) ? RANK[name as keyof typeof RANK] : RANK.trace;
}

/** The level below which Terraform discards a provider's output, if it is set. */
export function terraformLevel(env: Record<string, string | undefined>): number | undefined {
  return parseLevel(env.TF_LOG_PROVIDER) ?? parseLevel(env.TF_LOG);
}

/** The variable that sets one logger's level: `TF_LOG_PROVIDER_ACME`, `TF_LOG_PROVIDER_ACME_HTTP`. */
export function levelVariable(names: readonly string[]): string {
  return ["TF_LOG_PROVIDER", ...names].join("_").toUpperCase().replace(/\W/g, "_");
}
