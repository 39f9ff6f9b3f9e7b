/** The list of a resource's objects. */
import { isBroken } from "../read/api.ts";
import type { Operation } from "../read/operations.ts";
import { membersOf, merged, type Shape } from "../read/shape.ts";
import { envelopeOf, foldedKeys, itemOfList, itemsIn } from "./envelopes.ts";
import type { Entry } from "./routes.ts";

export interface Listed {
  readonly operation: Operation;
  readonly items: string[];
  readonly shape: Shape;
}

export function listedBy(entry: Entry | undefined, noun: string): Listed | undefined {
  if (!entry || isBroken(entry) || !entry.reply) return undefined;
  const whole = entry.reply.shape;
  const arrays = [...membersOf(whole)].filter(([, member]) => merged(member).kind === "array");
  const items = itemsIn(whole) ?? (arrays.length === 1 ? arrays.map(([key]) => key) : undefined);
  const shape = items && itemOfList(whole, items);
  const isPlain = shape && membersOf(shape).size > 0 && envelopeOf(shape, noun).length === 0;
  return items && isPlain ? { operation: entry, items, shape } : undefined;
}

/** Whether one message has all that another has. */
export const covers = (shape: Shape | undefined, other: Shape | undefined): boolean =>
  shape !== undefined && foldedKeys(other).isSubsetOf(foldedKeys(shape));
