/** The top-level attributes, where the members of the object meet the parameters of its paths. */
import { type Field, type FieldType, isSettable } from "../attributes/field.ts";
import { Guesses } from "../attributes/guesses.ts";
import { namesFor } from "../attributes/naming.ts";
import { fieldOf, type Member, type Place, TooLarge } from "../attributes/types.ts";
import { snake } from "../attributes/words.ts";
import { Unusable } from "../read/document.ts";
import { isScalar, type Shape } from "../read/shape.ts";
import type { Members } from "./members.ts";

export const MAX_DEPTH = 8;
export const MAX_ATTRIBUTES = 2000;

const NEVER_CHANGES =
  /^(?:id|uuid|uid|guid|arn|urn|created(?:_at|_on|_time|_date|_by)?|creat(?:e|ion)_(?:time|date|timestamp)|date_created)$/;

export interface Roles {
  readonly name: string;
  /** The attributes that name the object. */
  readonly keys: readonly string[];
  /** Those of them that the API chooses, unless the create's body may give them. */
  readonly assigned: readonly string[];
  /** Parameters of other operations than the create, which may change without a replacement. */
  readonly changeable: readonly string[];
  /** Members that only the create's reply has. */
  readonly toldOnce: readonly string[];
  readonly hasUpdate: boolean;
  /** Whether the object outlives the resource, so that defaults would overwrite what it has. */
  readonly isAdopted: boolean;
}

/** An import's id is text, which need not be one of an enum's choices. */
const plain = (type: FieldType): FieldType =>
  type.kind === "enum" ? { kind: "string", limits: {}, choices: type.choices } : type;

function parameterField(
  key: string,
  name: string,
  member: Member,
  parameter: Shape,
  roles: Roles,
  place: Place,
): Field {
  const own = [member.reply, member.create].find((shape) => shape && isScalar(shape));
  const rules =
    member.create && member.create.kind === own?.kind ? member.create : parameter.kind === own?.kind ? parameter : own;
  const shape = {
    ...(rules ?? parameter),
    format: own?.format ?? parameter.format,
    default: undefined,
    description: own?.description ?? parameter.description,
    examples: [...parameter.examples, ...(own?.examples ?? []), parameter.default],
  };
  const isKey = roles.keys.includes(key);
  const isAssigned = roles.assigned.includes(key);
  const sides = isAssigned && !member.create ? { reply: shape } : { create: shape, update: shape, reply: shape };
  const field = fieldOf(key, name, { ...sides, required: !isAssigned }, place);
  return {
    ...field,
    type: plain(field.type),
    identifies: isKey,
    stable: isAssigned,
    replaces: roles.hasUpdate && isSettable(field) && (isKey || !roles.changeable.includes(key)),
    unreadable: !isKey && !member.reply,
  };
}

function topField(key: string, name: string, members: Members, roles: Roles, place: Place): Field {
  const member = members.all.get(key) ?? { required: false };
  const parameter = members.parameters.get(key);
  if (parameter) return parameterField(key, name, member, parameter, roles, place);
  const { default: _, ...field } = fieldOf(key, name, member, place);
  if (field.presence === "default") {
    return roles.isAdopted ? { ...field, presence: "open" } : { ...field, default: member.create?.default };
  }
  if (roles.toldOnce.includes(key)) return { ...field, stable: true, unreadable: true };
  if (field.presence === "computed") return { ...field, stable: field.stable || NEVER_CHANGES.test(snake(key)) };
  return { ...field, resets: field.presence === "open" && !field.stable && Boolean(member.update?.nullable) };
}

/** Those that name the object come first, then what users set, then what the API does. */
export function topFields(members: Members, roles: Roles, guesses: Guesses): Field[] {
  const keys = [...new Set([...roles.keys, ...members.all.keys()])];
  const names = namesFor(keys, roles.name);
  for (let depth = MAX_DEPTH; depth >= 0; depth--) {
    const place: Place = {
      path: [roles.name],
      around: members.around,
      flagless: false,
      inResult: false,
      updated: roles.hasUpdate,
      read: true,
      limits: { depth, attributesLeft: MAX_ATTRIBUTES },
      guesses: new Guesses(),
    };
    try {
      const fields = keys.map((key) => topField(key, names.get(key) ?? key, members, roles, place));
      guesses.addAll(place.guesses);
      const rank = (field: Field): number =>
        field.identifies ? 0 : field.presence === "required" ? 1 : isSettable(field) ? 2 : 3;
      return fields.toSorted((a, b) => rank(a) - rank(b));
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
    }
  }
  throw new Unusable(`it has more than ${MAX_ATTRIBUTES} members`);
}
