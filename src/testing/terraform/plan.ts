import type { Path } from "../../values/path.ts";
import { parseExact } from "./json.ts";
import type { Outcome } from "./outcome.ts";
import type { Attributes } from "./state.ts";

/**
 * One resource's planned change, in detail.
 *
 * @example
 * const { changes } = await workspace.plan();
 * expect(changes["acme_server.web"]).toMatchObject({ afterUnknown: { id: true }, replacePaths: [["zone"]] });
 */
export interface Change {
  /** In order: `["delete", "create"]` for a replacement. */
  readonly actions: readonly string[];
  readonly before: Attributes | null;
  /** What is not known yet is absent, or null in a list. */
  readonly after: Attributes | null;
  /** Shaped like `after`, with `true` wherever the value is known only after apply. */
  readonly afterUnknown: Attributes;
  /** Shaped like `before`, with `true` wherever the value is sensitive. */
  readonly beforeSensitive: unknown;
  readonly afterSensitive: unknown;
  /** The attributes that force a replacement. */
  readonly replacePaths: readonly Path[];
}

/**
 * A plan, saved in the workspace as `tfplan`.
 *
 * @example
 * const plan: Plan = await workspace.plan();
 * expect(plan.empty).toBe(true);
 */
export interface Plan extends Outcome {
  /** It succeeded and would change neither a resource nor an output. */
  readonly empty: boolean;
  /** The details of each of `actions`, by address. */
  readonly changes: Readonly<Record<string, Change>>;
}

interface JsonChange extends Pick<Change, "actions" | "before" | "after"> {
  readonly after_unknown?: Attributes;
  readonly before_sensitive?: unknown;
  readonly after_sensitive?: unknown;
  readonly replace_paths?: Path[];
}

/** Reads `terraform show -json <plan>`. */
export function readChanges(text: string, { actions }: Outcome): Plan["changes"] {
  const { resource_changes: all = [] } = parseExact<{ resource_changes?: { address: string; change: JsonChange }[] }>(
    text.match(/^\{.*/m)?.[0] ?? "{}",
  );
  const entries = all
    .filter(({ address }) => address in actions)
    .map(({ address, change }): [string, Change] => [
      address,
      {
        actions: change.actions,
        before: change.before,
        after: change.after,
        afterUnknown: change.after_unknown ?? {},
        beforeSensitive: change.before_sensitive,
        afterSensitive: change.after_sensitive,
        replacePaths: change.replace_paths ?? [],
      },
    ]);
  return Object.fromEntries(entries);
}
