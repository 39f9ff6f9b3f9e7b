/** How a list goes on to its next page. */
import { snake } from "../attributes/words.ts";
import type { Operation, Parameter } from "../read/operations.ts";
import { ANY, membersOf, merged, type Shape } from "../read/shape.ts";

/** The options of the REST client's `paginate`. */
export interface Paging {
  readonly next?: string;
  readonly cursor?: { readonly param: string; readonly from: string };
  readonly page?: { readonly param: string; readonly start?: number };
  readonly offset?: { readonly param: string; readonly start?: number };
  readonly hasMore?: string;
  readonly total?: string;
}

const CURSOR_PARAMETER =
  /^(?:page_)?(?:cursor|after|token|marker|offset|start|(?:next|continuation|pagination)_token|continue|next|page)$/;
const CURSOR =
  /(?:^|_)(?:next_(?:page_)?(?:cursor|token|marker|offset|key)|(?:continuation|pagination)_token|end_cursor|cursors?_(?:next|after)|cursor|continue|after|offset)$/;
const NEXT_URL = /(?:^|_)(?:next_(?:page_)?(?:ur[il]|link|href)|links_(?:pages_)?next(?:_href)?)$/;
const NEXT = /(?:^|_)next(?:_page)?$/;
const PAGE = /^(?:page|page_(?:number|num|no|index))$/;
const OFFSET = /^(?:page_)?(?:offset|skip|start|start_index|start_at)$/;
const HAS_MORE = /(?:^|_)(?:has_more|has_next|has_next_page)$/;
const TOTAL = /(?:^|_)total(?:_(?:count|entries|items|results|records|elements))?$/;
const SUGGESTS_PAGES = /(?:^|_)(?:page|limit|cursor|offset|marker|max_results|max_items|size|top)(?:_|$)/;

interface Leaf {
  readonly place: string;
  readonly name: string;
  readonly shape: Shape;
}

function leavesOf(shape: Shape, keys: readonly string[] = []): Leaf[] {
  if (merged(shape).kind !== "object") return [{ place: keys.join("."), name: keys.map(snake).join("_"), shape }];
  return keys.length > 2 ? [] : [...membersOf(shape)].flatMap(([key, member]) => leavesOf(member, [...keys, key]));
}

const looksLikeUrl = ({ format, description, examples }: Shape): boolean =>
  /^ur[il]|^path$/.test(format ?? "") ||
  /\b(?:ur[il]|link|path)\b/i.test(description ?? "") ||
  examples.some((example) => /^(?:\/|https?:)/.test(String(example)));

/** `undefined` if the list seems to have pages, but no way to the next can be made out. */
export function pagingOf(list: Operation, items: readonly string[], id: string): Paging | undefined {
  const query = list.parameters.filter((parameter) => parameter.in === "query");
  const parameter = (name: RegExp, isText: boolean): Parameter | undefined =>
    query.find((one) => name.test(snake(one.name)) && (one.shape.kind === "string") === isText);
  const leaves = leavesOf(list.reply?.shape ?? ANY);
  const leaf = (name: RegExp, kind: RegExp): Leaf | undefined =>
    leaves.find((one) => name.test(one.name) && kind.test(one.shape.kind) && !/prev/.test(one.name));
  const hasMore = leaf(HAS_MORE, /boolean/)?.place;
  const total = leaf(TOTAL, /integer|number/)?.place;

  const takesCursor = parameter(CURSOR_PARAMETER, true);
  const next = leaf(NEXT, /string/);
  const nextIsCursor = next && takesCursor && !looksLikeUrl(next.shape) && !NEXT_URL.test(next.name);
  const cursor = leaf(CURSOR, /string/) ?? (nextIsCursor ? next : undefined);
  if (takesCursor && cursor)
    return { cursor: { param: takesCursor.name, from: cursor.place }, ...(hasMore && { hasMore }) };
  const url = leaf(NEXT_URL, /string/) ?? next;
  if (url) return { next: url.place };
  const after = parameter(/^starting_after$|^after$|^after_id$/, true);
  if (after && hasMore) return { cursor: { param: after.name, from: [...items, "-1", id].join(".") }, hasMore };
  if (list.replyHeaders.includes("link")) return {};

  const ends = { ...(hasMore && { hasMore }), ...(total && { total }) };
  const page = parameter(PAGE, false);
  if (page) {
    const start =
      page.shape.default === 0 || (page.shape.default !== 1 && page.shape.limits.minimum === 0) ? { start: 0 } : {};
    return { page: { param: page.name, ...start }, ...ends };
  }
  const offset = parameter(OFFSET, false);
  if (offset) {
    const start = offset.shape.default === 1 || offset.shape.limits.minimum === 1 ? { start: 1 } : {};
    return { offset: { param: offset.name, ...start }, ...ends };
  }
  return hasMore || query.some(({ name }) => SUGGESTS_PAGES.test(snake(name))) ? undefined : {};
}
