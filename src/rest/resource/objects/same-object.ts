/** Whether what a read has found is the object that was meant. A route that is wired wrongly finds somebody else's. */
import { aboutAnotherObject, ProviderError } from "../../../provider/errors.ts";
import { fold } from "../../../schema/compare/fingerprint.ts";
import { isMask } from "../../../schema/compare/masks.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import { dataAt } from "../../place.ts";
import { isSet, type Run, type Values } from "../run.ts";
import { isReadable, isSameValue } from "./attributes.ts";

/** An API may give a name in another case, or after the names of its parents: `projects/7/topics/web`. */
export function isSameName(run: Run, key: string, known: unknown, found: unknown): boolean {
  if (known === found) return true;
  const [ours, theirs] = [known, found].map((name) => String(name).toLowerCase());
  const ending = (name = ""): string => name.split("/").slice(-2).join("/");
  if (theirs?.endsWith(`/${ours}`) || ending(ours) === ending(theirs)) return true;
  const member = run.member(key);
  return member?.key === key && isSameValue(member, known, found);
}

/** Whether one text may be the API's form of the other. */
function isRelated(sent: unknown, found: unknown): boolean {
  const [a, b] = [fold(String(sent)), fold(String(found))];
  return a.includes(b) || b.includes(a);
}

/** Whether the `id`s that the API chose are the same, or `undefined` if there are none to compare. */
export function hasSameId(run: Run, known: Values, found: Values): boolean | undefined {
  const id = run.member("id");
  if (!id || id.configurable || !isSet(known.id) || !isSet(found.id)) return undefined;
  return isSameName(run, "id", known.id, found.id);
}

/** The key under which the object that was found has another name than it was asked for by, if any. */
function otherName(run: Run, known: Values, found: Values): string | undefined {
  const differing = run.blueprint.ownKeys.find((key) => {
    const [ours, theirs] = [dataAt(known, key), dataAt(found, key)];
    return isSet(ours) && isSet(theirs) && !isSameName(run, key, ours, theirs);
  });
  // An object that has been renamed outside is still itself.
  return differing !== undefined && !hasSameId(run, known, found) ? differing : undefined;
}

/** The same name is not enough: it may have passed to a new object, which is somebody else's. */
export function refuseAnotherObject(run: Run, known: Values, found: Values): void {
  // An id that may change in an update says nothing here.
  const hasNewId = run.member("id")?.spec.stable && hasSameId(run, known, found) === false;
  const key = hasNewId ? "id" : otherName(run, known, found);
  if (key !== undefined) throw anotherObject(run, key, known, found);
}

export function anotherObject(run: Run, key: string, known: Values, found: Values): ProviderError {
  const theirs = run.member(key)?.holds.sensitive ? "another" : run.show(dataAt(found, key));
  const error = new ProviderError("The API answered with another object", {
    detail:
      `Asked for the ${run.describe(known)}, it gave one whose ${key} is ${theirs}. That one was not changed. ` +
      "If state's own object is gone, take it out with `terraform state rm`. To adopt the other, import that.\n\n" +
      "To mend the provider: check that the route of `read` takes the attribute that the API names the object by.",
  });
  aboutAnotherObject.add(error);
  return error;
}

const isPlainText = (member: Attribute): boolean =>
  member.configurable && member.kind === "string" && isReadable(member) && !member.sensitive;

/**
 * For an object that has just been made: the key that shows the one that was found to be another, if any.
 * `trusted` are the texts that are known in the API's form, or else as they were sent.
 */
export function contradictionOfNew(
  run: Run,
  known: Values,
  found: Values,
  trusted: Values = known,
): string | undefined {
  if (hasSameId(run, known, found) === false) return "id";

  const isChosenByUser = (key: string): boolean =>
    Boolean(run.member(key)?.configurable) && isSet(dataAt(run.context.config ?? known, key));
  const name = otherName(run, known, found);
  if (name !== undefined) {
    // The API may have completed a name that the user chose, but not one of its own.
    const isRewritten = isChosenByUser(name) && isRelated(dataAt(known, name), dataAt(found, name));
    if (!isRewritten) return name;
  }

  // The create has looked first, and nothing had this name.
  if (run.blueprint.ownKeys.every(isChosenByUser)) return undefined;
  return unrelatedText(run, trusted, found);
}

/** Two collections may both have an object 7. Then none of its texts is like those that were sent, and this names one. */
function unrelatedText(run: Run, sent: Values, found: Values): string | undefined {
  const { namingKeys, unsentKeys } = run.blueprint;
  const comparable = run.members
    .filter((member) => isPlainText(member) && !namingKeys.includes(member.key) && !unsentKeys.has(member.key))
    .map(({ key }) => key)
    .filter((key) => sent[key] && typeof found[key] === "string" && found[key] !== "" && !isMask(found[key]));
  const hasTextInCommon = comparable.some((key) => {
    const member = run.member(key);
    return isRelated(sent[key], found[key]) || (member && isSameValue(member, sent[key], found[key]));
  });
  return hasTextInCommon ? undefined : comparable[0];
}
