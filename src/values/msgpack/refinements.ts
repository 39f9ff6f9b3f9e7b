import { Unknown } from "../unknown.ts";

/** Refinements are a msgpack map. Terraform writes nullness first, under the key 1. */
const NOT_NULL = Uint8Array.of(0x81, 0x01, 0xc2);

/** An unknown of which nothing is known any more, except that it is not null, if that was. */
export function onlyNullness(unknown: Unknown): Unknown {
  const [, key, isNull] = Unknown.refinementsOf(unknown) ?? [];
  return new Unknown(key === NOT_NULL[1] && isNull === NOT_NULL[2] ? NOT_NULL : undefined);
}
