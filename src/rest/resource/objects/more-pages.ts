/** The signs by which a page says that it is not the last. A search that was told of no paging must not ignore them. */
import { foldKey } from "../../../log/secret-keys.ts";
import { isPlainObject } from "../../../values/describe.ts";
import { promisesItems } from "../../empty-page.ts";

/** The keys are folded. */
const POINTS_ONWARDS =
  /^(?:@odata\.)?(?:next(?:page)?(?:link|ur[il]|cursor|token|marker|offset|start|key)?|(?:has)?more(?:results|items|pages)?|hasnext(?:page)?|(?:is)?truncated|continue|continuationtoken)$/;
const IS_LAST = /^(?:is)?last(?:page)?$/;
const PAGE_COUNT = /^(?:totalpages|pagecount|numpages|pages|lastpage)$/;

function saysMore(name: string, value: unknown): boolean {
  const key = foldKey(name);
  if (POINTS_ONWARDS.test(key)) return Boolean(value) && value !== "false";
  if (IS_LAST.test(key) && value === false) return true;
  if (PAGE_COUNT.test(key) && Number(value) > 1) return true;
  return isPlainObject(value) && Object.entries(value).some(([inner, member]) => saysMore(inner, member));
}

export function hasMorePages(body: unknown, headers: Headers, itemsSoFar: number): boolean {
  // `X-Total-Count` says what `total_count` does in a body.
  const inHeaders = Object.fromEntries(
    headers.entries().map(([name, text]) => [name.replace(/^x-(?:pagination-|wp-)?/, ""), text]),
  );
  const ofRange = { total: headers.get("content-range")?.split("/")[1] };
  return [body, inHeaders, ofRange].some((part) => saysMore("", part) || promisesItems(part, itemsSoFar));
}
