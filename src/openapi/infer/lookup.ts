/** What a resource and a data source have in common, and the data source of an object that nothing creates. */
import { Guesses } from "../attributes/guesses.ts";
import { Unusable } from "../read/document.ts";
import type { Operation } from "../read/operations.ts";
import { membersOf, type Shape, shapeAt } from "../read/shape.ts";
import { usable } from "./bodies.ts";
import type { Candidate } from "./candidates.ts";
import { envelopeOf } from "./envelopes.ts";
import { topFields } from "./fields.ts";
import { keysUsedBy, Members } from "./members.ts";
import type { Lookup } from "./model.ts";
import type { Entry, Routes } from "./routes.ts";

export interface Surroundings {
  readonly routes: Routes;
  /** The lower-case names of the headers and query parameters that carry credentials. */
  readonly credentials: ReadonlySet<string>;
}

export interface Replied {
  readonly envelope: string[];
  readonly shape: Shape | undefined;
}

export function repliedBy(operation: Operation | undefined, noun: string, like?: ReadonlySet<string>): Replied {
  const whole = operation?.reply?.shape;
  const envelope = whole ? envelopeOf(whole, noun, like) : [];
  const shape = shapeAt(whole, envelope);
  return { envelope, shape: membersOf(shape).size > 0 ? shape : undefined };
}

export const spoken = (name: string): string => name.replaceAll("_", " ");

export function lookupOf(name: string, { words, id }: Candidate, entry: Entry, { credentials }: Surroundings): Lookup {
  const operation = usable(entry);
  const noun = words.at(-1) ?? name;
  const { envelope, shape } = repliedBy(operation, noun);
  if (!shape) throw new Unusable("its reply is not described as a JSON object");
  const members = new Members(noun);
  members.addReply(shape);
  members.keysOfPath(operation, true, id);
  const read = { ...members.request(operation, credentials), envelope };
  const keys = keysUsedBy(read);
  const guesses = new Guesses();
  if (envelope.length > 0) guesses.add("The object is inside its reply, under", envelope.join("."));
  const roles = { name, keys, assigned: [], changeable: [], toldOnce: [], hasUpdate: false, isAdopted: false };
  const fields = topFields(members, roles, guesses).map((field) => ({ ...field, stable: false }));
  return {
    name,
    description: `Looks up one ${spoken(name)}.`,
    deprecated: operation.deprecated,
    fields,
    keys,
    read,
    guesses,
  };
}
