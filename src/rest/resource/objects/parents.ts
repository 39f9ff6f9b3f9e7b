/**
 * An API may answer for an object under a parent that it has left, or has never joined. A reply may also name its
 * parent in another way than the URL does, so it counts only where the API has been seen to repeat the URL's name.
 */
import { ProviderError } from "../../../provider/errors.ts";
import { isSet, type Run, type Values } from "../run.ts";
import { echoedParents, noteEchoedParents } from "./notes.ts";
import { isSameName } from "./same-object.ts";

/** The key under which `object` names another parent than it was asked for under, if any. */
export function otherParent(run: Run, object: Values): string | undefined {
  const { namingKeys, ownKeys } = run.blueprint;
  for (const key of namingKeys) {
    const [asked, given] = [run.values[key], object[key]];
    if (ownKeys.includes(key) || !isSet(asked) || !isSet(given) || typeof given === "object") continue;

    const echoed = echoedParents(run);
    if (isSameName(run, key, asked, given)) {
      const isNews = echoed[key] !== String(asked) && !run.member(key)?.sensitive;
      if (isNews) noteEchoedParents(run, { ...echoed, [key]: String(asked) });
      continue;
    }
    const hasMovedAway = echoed[key] === String(asked);
    const hasStayedBehind = echoed[key] === String(given);
    if (hasMovedAway || hasStayedBehind) return key;
  }
  return undefined;
}

export function movedError(run: Run, key: string, object: Values): ProviderError {
  return new ProviderError("The object has been moved", {
    detail:
      `The API says that the ${run.describe()} now has the ${key} ${run.show(object[key])}. It was not changed.\n\n` +
      "Take it out of state with `terraform state rm`. If it is still yours, import it from its new place.",
  });
}
