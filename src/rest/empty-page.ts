/**
 * Tells a page that has no items from one whose items are elsewhere, or that is an error in disguise.
 * A list that is wrongly empty loses objects, so whatever is in doubt is not empty.
 */
import { isBlank, isNoError, reportsFailure } from "../http/error-reply.ts";
import { foldKey } from "../log/secret-keys.ts";
import { isPlainObject } from "../values/describe.ts";

/** Members that describe a list, whatever they hold. The keys are folded. */
const ABOUT_LIST =
  /^(?:links?|meta(?:data)?|pagination|paging|pages|pageinfo|resultinfo|responsemetadata|schemas|warnings)$/;
/** Members that describe a list, if they hold a single value. */
const LABELS =
  /^(?:kind|object|type|etag|apiversion|ok|success|status|code|first|last|self|start|size|length)$|^@|total|(?<!ac)count|page|limit|offset|index|cursor|token|next|prev|more|truncated|link|ur[il]|href|requestid|time/;
/** How many items there are in all. */
const TOTALS = /^(?:total(?:count|size|items|results|entries|elements|records)?|count|@odata\.count)$/;

/** Whether a page counts more items than have come. */
export function promisesItems(value: unknown, itemsSoFar: number): boolean {
  if (!isPlainObject(value)) return false;
  return Object.entries(value).some(([name, member]) =>
    isPlainObject(member)
      ? promisesItems(member, itemsSoFar)
      : TOTALS.test(foldKey(name)) && Number(member) > itemsSoFar,
  );
}

/** `isPlaced` says that the items' place exists, so that other members are less likely to be what was meant. */
function isOtherData(name: string, value: unknown, isPlaced: boolean): boolean {
  const key = foldKey(name);
  if (value === null || ABOUT_LIST.test(key)) return false;
  if (key === "error" || key === "errors") return !isNoError(value);
  if (typeof value !== "object") return !isPlaced && !LABELS.test(key);
  // Even an empty array shows where the items will be once there are some.
  if (Array.isArray(value)) return value.length > 0 || !isPlaced;
  return Object.entries(Object(value)).some(([inner, member]) => isOtherData(inner, member, isPlaced));
}

/**
 * Whether a body with no array at the items' place means "no items". `found` is what is there instead.
 */
export function isEmptyPage(body: unknown, found: unknown, itemsSoFar: number): boolean {
  // Go writes an empty list as null.
  if (body === null) return true;
  if (!isPlainObject(body) || reportsFailure(body) || promisesItems(body, itemsSoFar)) return false;

  // Lua and PHP cannot tell an empty list from an empty object.
  const isPlaced = found === null || (found !== body && isPlainObject(found) && isBlank(found));
  if (!isPlaced && found !== undefined && found !== body) return false;
  return !Object.entries(body).some(([name, value]) => isOtherData(name, value, isPlaced));
}
