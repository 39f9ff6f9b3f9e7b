import type { Call } from "../lifecycle/call/call.ts";
import { type Attribute, descendants } from "../schema/define/attribute.ts";
import type { Protocol } from "./rpc.ts";

/**
 * Before 1.7, an unset attribute keeps the "optional" marks of its object type in the configuration, and so equals no
 * value that a provider can send. Objects have such types under protocol 5, and inside a plain attribute.
 */
export function mistakesUnsetObjects({ session }: Call, root: Attribute, protocol: Protocol): boolean {
  if (!Bun.semver.satisfies(session.terraformVersion ?? "", "<1.7")) return false;
  return descendants(root).some(
    ({ form, type }) =>
      (form === "plain" || (form === "nested" && protocol === 5)) &&
      type.kind === "object" &&
      Boolean(type.optional?.length),
  );
}
