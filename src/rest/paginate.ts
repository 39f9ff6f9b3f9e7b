/** Walks the pages of a list. It never ends early in silence, since a missing item may be taken for a deleted one. */
import { nextLink } from "../http/link.ts";
import { ProviderError } from "../provider/errors.ts";
import { describeFound } from "../values/describe.ts";
import { isEmptyPage, reportsFailure } from "./empty-page.ts";
import { messageOf } from "./errors/message.ts";
import type { PageOptions } from "./options.ts";
import { dataOf } from "./reply.ts";
import { toJson, toParameters } from "./request/encode.ts";
import { invalid, isHttp } from "./settings.ts";
import type { Outgoing, Reply } from "./transport/exchange.ts";
import { ledTo } from "./transport/redirect.ts";
import { describeUrl, withParameters } from "./url.ts";

/** An API that filters after it pages may give many empty pages, but not without end. */
const MAX_EMPTY_PAGES = 1000;

/** A name with dots in it, such as `@odata.nextLink`, is tried whole first. */
function valueAt(data: unknown, path: string): unknown {
  if (path === "") return data;
  if (typeof data !== "object" || data === null) return undefined;
  if (Object.hasOwn(data, path)) return Reflect.get(data, path);
  const [head = "", ...rest] = path.split(".");
  return valueAt(
    Array.isArray(data) && /^-?\d+$/.test(head) ? data.at(+head) : Reflect.get(data, head),
    rest.join("."),
  );
}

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
    const found = from === undefined ? nextLink(response.headers) : valueAt(body, from);
    if (isAbsent(found)) return undefined;
    if (cursor && typeof found !== "object") return asking(start, cursor.param, found);
    const url = typeof found === "string" ? URL.parse(found, request.url.href) : null;
    if (isHttp(url)) return ledTo(request, url);
    throw failure(`"${from ?? "Link"}" is not ${cursor ? "a cursor" : "an HTTP URL"}, but ${describeFound(found)}.`);
  };

  const itemsIn = (reply: Reply, body: unknown): unknown[] => {
    if (reply.response.status === 204) return [];
    const found = typeof place === "function" ? place(body) : valueAt(body, place);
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
  for (let request: Outgoing | undefined = counted() ?? start; request; ) {
    if (isRepeat(request.url.href)) throw looping(`page ${pages} leads to one that has been read`);
    const reply = await fetchPage(request, pages++ === 0);
    const body = dataOf("GET", reply);
    const items = itemsIn(reply, body);
    if (items.length > 0 && isRepeat(fingerprint(items))) throw looping(`page ${pages} repeats an earlier one`);
    emptyInARow = items.length === 0 ? emptyInARow + 1 : 0;
    if (emptyInARow > MAX_EMPTY_PAGES) throw looping(`${MAX_EMPTY_PAGES} in a row are empty`);
    count += items.length;
    yield* items;

    const more = hasMore === undefined ? undefined : valueAt(body, hasMore);
    const all = total === undefined ? undefined : valueAt(body, total);
    if (more === false || (!isAbsent(all) && count >= Number(all) && Number(all) >= 0)) return;
    request = following(reply, body);
    if (!request && more === true) throw failure(`Page ${pages} says that there are more, but not how to get them.`);
  }
}
