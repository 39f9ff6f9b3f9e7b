/** What a create or an update takes. */
import { takenBy } from "../attributes/types.ts";
import { folded } from "../attributes/words.ts";
import { isBroken } from "../read/api.ts";
import { Unusable } from "../read/document.ts";
import { FORM, MERGE_PATCH, type Operation } from "../read/operations.ts";
import { ANY, membersOf, merged, type Shape, shapeAt } from "../read/shape.ts";
import { envelopeOf, foldedKeys } from "./envelopes.ts";
import type { Body } from "./model.ts";
import type { Entry } from "./routes.ts";

export interface Taken extends Pick<Body, "encoding" | "envelope"> {
  readonly shape: Shape;
  /** Whether the document does not describe it, so that it is taken to be like another message. */
  readonly isBorrowed: boolean;
}

export function usable(entry: Entry): Operation {
  if (isBroken(entry)) throw new Unusable(`${entry.label} cannot be read: ${entry.problem}`);
  return entry;
}

const isJsonPatch = ({ method, body }: Operation): boolean =>
  method === "patch" &&
  (/json-patch/.test(body?.type ?? "") || membersOf(merged(body?.shape ?? ANY).element()).has("op"));

/** A map whose values may be null is merged: that null is how an entry is removed. */
const removesByNull = (shape: Shape): boolean =>
  [...membersOf(shape).values()].some(
    (member) => member.kind === "object" && member.members().size === 0 && member.element()?.nullable,
  );

/** `like` is the object as another message has it. */
export function takenByOperation(operation: Operation, noun: string, like: Shape | undefined): Taken | undefined {
  const { body, foreignBody, label, method } = operation;
  if (foreignBody) throw new Unusable(`${label} takes ${foreignBody}, and only JSON and forms are sent`);
  if (!body) return undefined;
  const whole = merged(body.shape);
  if (isJsonPatch(operation)) return { encoding: "steps", envelope: [], shape: like ?? ANY, isBorrowed: true };
  if (whole.kind !== "object" && whole.kind !== "any")
    throw new Unusable(`${label} takes no object, but a value of type ${whole.kind}`);
  const envelope = whole.members().size === 1 ? envelopeOf(whole, noun, foldedKeys(like)) : [];
  const isMember = envelope[0] !== undefined && foldedKeys(like).has(folded(envelope[0]));
  const own = shapeAt(body.shape, isMember ? [] : envelope) ?? ANY;
  const isBorrowed = membersOf(own).size === 0;
  const merges = method === "patch" && (body.type.startsWith(MERGE_PATCH) || removesByNull(own));
  const encoding = body.type.toLowerCase().startsWith(FORM) ? "form" : merges ? "merge" : "json";
  return { encoding, envelope: isMember ? [] : envelope, shape: isBorrowed ? (like ?? ANY) : own, isBorrowed };
}

/**
 * The update that takes the most of what the create does. Between equals PATCH wins, as it touches the least, unless
 * both take the same schema: a PATCH that is described as the whole object often does something else.
 */
export function chooseUpdate(
  entries: readonly Entry[],
  noun: string,
  like: Shape | undefined,
): [Operation, Taken] | undefined {
  const options: [Operation, Taken][] = [];
  let failure: unknown;
  for (const entry of entries) {
    try {
      const taken = takenByOperation(usable(entry), noun, like);
      if (taken) options.push([usable(entry), taken]);
    } catch (error) {
      if (!(error instanceof Unusable)) throw error;
      failure = error;
    }
  }
  // Without its update, every change would replace the object.
  if (options.length === 0 && failure) throw failure;
  const wanted = foldedKeys(like);
  const score = ([{ method }, { shape, isBorrowed }]: [Operation, Taken]): number => {
    const isTwin = options.some(([other, taken]) => other.method !== method && taken.shape.identity === shape.identity);
    const count = [...takenBy(shape).keys()].filter((key) => wanted.has(folded(key))).length;
    return count - (isBorrowed ? 1 : 0) + (method === (isTwin ? "put" : "patch") ? 0.5 : 0);
  };
  return options.toSorted((a, b) => score(b) - score(a))[0];
}

export function bodyOf(taken: Taken | undefined, members: ReadonlyMap<string, string>): Body | undefined {
  if (!taken) return undefined;
  const { required } = merged(taken.shape);
  const needed = [...members].filter(([, name]) => taken.encoding !== "steps" && required.has(name));
  return { encoding: taken.encoding, envelope: taken.envelope, members, required: needed.map(([key]) => key) };
}
