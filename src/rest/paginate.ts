/** Walks the pages of a list. It never ends early in silence, since a missing item may be taken for a deleted one. */
import { reportsFailure } from "../http/error-reply.ts";
import { nextLink } from "../http/link.ts";
import { ProviderError } from "../provider/errors.ts";
import { describeFound } from "../values/describe.ts";
import { isEmptyPage } from "./empty-page.ts";
import { messageOf } from "./errors/message.ts";
import { isRestError } from "./failure.ts";
import type { PageOptions } from "./options.ts";
import { dataAt } from "./place.ts";
import { dataOf } from "./reply.ts";
import { toJson, toParameters } from "./request/encode.ts";
import { invalid, isHttp } from "./settings.ts";
import type { Outgoing, Reply } from "./transport/exchange.ts";
import { ledTo } from "./transport/redirect.ts";
import { describeUrl, withParameters } from "./url.ts";

/** An API that filters after it pages may give many empty pages, but not without end. */
const MAX_EMPTY_PAGES = 1000;

const isAbsent = (value: unknown): boolean => value === undefined || value === null || value === "" || value === false;

/** Ids tell a repeated page even if other members, such as a time, differ with each reply. */
const fingerprint = (items: readonly unknown[]): number | bigint =>
  Bun.hash(
    toJson(
      items.map((item) => Object(item).id ?? item),
      () => true,
    ),
  );

const asking = (request: Outgoing, param: string, value: unknown): Outgoing => ({
  ...request,
  url: withParameters(request.url, toParameters({ [param]: value })),
});

/** Resolves to a successful reply. Only a first page's 404 can mean that what holds the list is gone. */
type FetchPage = (request: Outgoing, first: boolean) => Promise<Reply>;

export async function* paginate(start: Outgoing, options: PageOptions, fetchPage: FetchPage): AsyncGenerator<unknown> {
  const { items: place = "", next, cursor, page, offset, hasMore, total } = options;
  if ([next, cursor, page, offset].filter(Boolean).length > 1) {
    throw invalid("way to paginate", "Give only one of next, cursor, page and offset.");
  }
  const failure = (detail: string): ProviderError =>
    new ProviderError(`Cannot list ${describeUrl(start.url)}`, { detail });
  const looping = (how: string): ProviderError =>
    failure(`Its pages go in a loop: ${how}. Check that the options of paginate name what the API uses.`);
  let [pages, count, emptyInARow] = [0, 0, 0];

  const counted = (): Outgoing | undefined =>
    page
      ? asking(start, page.param, (page.start ?? 1) + pages)
      : offset && asking(start, offset.param, (offset.start ?? 0) + count);

  const following = ({ request, response }: Reply, body: unknown): Outgoing | undefined => {
    if (page || offset) return emptyInARow > 0 ? undefined : counted();
    const from = cursor?.from ?? next;
    const found = from === undefined ? nextLink(response.headers) : dataAt(body, from);
    if (isAbsent(found)) return undefined;
    if (cursor && typeof found !== "object") return asking(start, cursor.param, found);
    const url = typeof found === "string" ? URL.parse(found, request.url.href) : null;
    if (isHttp(url)) return ledTo(request, url);
    throw failure(`"${from ?? "Link"}" is not ${cursor ? "a cursor" : "an HTTP URL"}, but ${describeFound(found)}.`);
  };

  const itemsIn = (reply: Reply, body: unknown): unknown[] => {
    if (reply.response.status === 204) return [];
    const found = typeof place === "function" ? place(body, reply.response.headers) : dataAt(body, place);
    if (Array.isArray(found) && found.length > 0) return found;
    if (reportsFailure(body)) throw failure(`Page ${pages} holds an error and no items: ${messageOf(reply)}`);
    if (Array.isArray(found) || isEmptyPage(body, found, (offset?.start ?? 0) + count)) return [];
    const where = typeof place === "function" ? "What items gave" : place ? `"${place}"` : "The reply";
    throw failure(
      `${where} is not an array on page ${pages}, but ${describeFound(found)}. Set items to the array's place.`,
    );
  };

  const seen = new Set<string | number | bigint>();
  const isRepeat = (mark: string | number | bigint): boolean => seen.size === seen.add(mark).size;
  let longestPage = 0;
  /** Whether `total` says that all items have come, so that the next page is asked for only to make sure. */
  let totalReached = false;
  for (let request: Outgoing | undefined = counted() ?? start; request; ) {
    if (isRepeat(request.url.href)) {
      if (totalReached) return;
      throw looping(`page ${pages} leads to one that has been read`);
    }
    const reply: Reply | undefined = await fetchPage(request, pages++ === 0).catch((error: unknown) => {
      if (totalReached && isPastTheEnd(error)) return undefined;
      throw error;
    });
    if (!reply) return;

    const body = dataOf("GET", reply);
    const items = itemsIn(reply, body);
    if (items.length > 0 && isRepeat(fingerprint(items))) {
      if (totalReached) return;
      throw looping(`page ${pages} repeats an earlier one`);
    }
    emptyInARow = items.length === 0 ? emptyInARow + 1 : 0;
    if (emptyInARow > MAX_EMPTY_PAGES) throw looping(`${MAX_EMPTY_PAGES} in a row are empty`);
    count += items.length;
    yield* items;

    const more = hasMore === undefined ? undefined : dataAt(body, hasMore);
    if (more === false) return;

    // A total may count pages, or only this page. It is believed where a short or empty page agrees with it.
    const all = total === undefined ? undefined : dataAt(body, total);
    totalReached = !isAbsent(all) && Number(all) >= 0 && count >= Number(all);
    const isShort = items.length === 0 || items.length < longestPage;
    if (totalReached && count === Number(all) && isShort) return;
    longestPage = Math.max(longestPage, items.length);

    request = following(reply, body);
    if (!request && more === true) throw failure(`Page ${pages} says that there are more, but not how to get them.`);
  }
}

/** How APIs refuse a page that they do not have. */
const isPastTheEnd = (error: unknown): boolean => isRestError(error) && [400, 404, 416, 422].includes(error.status);
