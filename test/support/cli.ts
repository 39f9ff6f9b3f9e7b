/** What the Terraform or OpenTofu under test can do. A test that is skipped says in its name what that one lacks. */
import { describe, test } from "bun:test";
import { findTerraform } from "terrabun/testing";
import { type Feature, hasFeature, nameOf } from "./features.ts";

export type { Feature };

export const cli = findTerraform();

export const isOpenTofu = cli.product === "opentofu";

/** The host that the CLI assumes for a source that names none. */
export const DEFAULT_HOST = isOpenTofu ? "registry.opentofu.org" : "registry.terraform.io";

/** Whether `moveFrom` is told only the name of the source's provider, such as `local`, and not its address. */
export const MOVES_NAME_NO_ADDRESS = cli.satisfies({ opentofu: "<1.11.12 || >=1.12.0 <1.12.4" });

export const has = (feature: Feature): boolean => hasFeature(cli, feature);

/** `test` and `describe`, which skip for `reason` if there is one. */
function skippedFor(reason: string | false | undefined) {
  if (!reason) return { test, describe };
  const labelled = (declare) => {
    const label = (name) => `${name} [${nameOf(cli)} ${reason}]`;
    const each = (rows) => (name, body) => declare.skip.each(rows)(label(name), body);
    return Object.assign((name, body = () => {}) => declare.skip(label(name), body), { each });
  };
  return { test: labelled(test), describe: labelled(describe) };
}

export function needs(...features: Feature[]) {
  const lacking = features.filter((feature) => !has(feature));
  return skippedFor(lacking.length > 0 && `lacks ${lacking.join(" and ")}`);
}

/** The first value whose key the CLI matches, where each has a right result of its own: `"terraform <1.6"`. */
export function byCli<T>(values: Record<string, T> & { otherwise: T }): T {
  const matches = (key: string) => {
    const [product, range = "*"] = key.split(" ");
    return cli.satisfies({ [product]: range });
  };
  return values[Object.keys(values).find(matches) ?? "otherwise"];
}

/** Arguments for an apply in which several creates fail with partial state. From 1.16, Terraform crashes if they race. */
export const FAILING_CREATES = cli.satisfies({ terraform: ">=1.16" }) ? ["-parallelism=1"] : [];
