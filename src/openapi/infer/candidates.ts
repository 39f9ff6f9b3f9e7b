/** Finds the operations that belong together, from paths and methods alone. */
import { singular, snake } from "../attributes/words.ts";
import { isBroken } from "../read/api.ts";
import { itemsIn } from "./envelopes.ts";
import { type Entry, headOf, isStatic, nounOf, PARAMETER, type Route, type Routes, tailLength } from "./routes.ts";

export interface Candidate {
  /** The words that may make its name, the last of them its noun. */
  readonly words: readonly string[];
  /** Without a create, it is only a data source. */
  readonly create?: Entry | undefined;
  readonly read?: Entry | undefined;
  readonly list?: Entry | undefined;
  /** Those to choose from. */
  readonly updates: readonly Entry[];
  readonly delete?: Entry | undefined;
  /** The member that fills in the path's last parameter, where the author has said so. */
  readonly id?: string | undefined;
}

const present = (...entries: readonly (Entry | undefined)[]): Entry[] => entries.filter((entry) => entry !== undefined);

const hasBody = (entry: Entry | undefined): entry is Entry => Boolean(entry && (isBroken(entry) || entry.body));

const returnsList = (entry: Entry | undefined): boolean =>
  Boolean(entry && !isBroken(entry) && entry.reply && itemsIn(entry.reply.shape));

function wordsFor({ segments, variant }: Route, keepsPlural = false): string[] {
  const statics = segments.filter(isStatic);
  const words = statics.map((segment, at) =>
    keepsPlural && at === statics.length - 1 ? snake(segment) : singular(segment),
  );
  const [noun, kind] = [words.pop() || "item", snake(variant)];
  return [...words.filter(Boolean), !kind ? noun : `_${kind}_`.includes(`_${noun}_`) ? kind : `${kind}_${noun}`];
}

const isItem = ({ segments, operations }: Route): boolean =>
  segments.at(-1) === PARAMETER && Boolean(operations.get ?? operations.delete);

/** The route of one object of a collection: under it, or else the only one of that noun that has no collection. */
function itemOf(collection: Route, routes: Routes): Route | undefined {
  const { segments, variant } = collection;
  const under = [1, 2, 3].map((count) => routes.at([...segments, ...Array(count).fill(PARAMETER)], variant));
  const nested = under.find((route) => route && isItem(route));
  if (nested) return nested;
  const parents = segments.filter((segment) => !isStatic(segment)).length;
  const orphans = routes.all.filter((route) => {
    if (!isItem(route) || route.variant !== variant || tailLength(route.segments) !== 1) return false;
    const head = headOf(route.segments);
    const fitsIn = head.slice(0, -1).every((segment, at) => segment === segments[at]) && head.length <= segments.length;
    const isOwned = routes.at(head, variant)?.operations.post;
    return (
      fitsIn && !isOwned && nounOf(head) === nounOf(segments) && head.filter((one) => !isStatic(one)).length <= parents
    );
  });
  return orphans.length === 1 ? orphans[0] : undefined;
}

function ofCollection(collection: Route, item: Route): Candidate | undefined {
  const { post, put, patch, get: list } = collection.operations;
  const own = item.operations;
  const create = post ?? (own.delete && !own.put && hasBody(put) ? put : undefined);
  const onItem = present(own.patch, own.put);
  const onCollection = post ? present(patch, put).filter(hasBody) : [];
  const updates = onItem.length > 0 ? onItem : hasBody(own.post) ? [own.post] : onCollection;
  // What can be neither changed nor deleted is a job or a record.
  if (!create || (!own.delete && updates.length === 0)) return undefined;
  return { words: wordsFor(collection), create, read: own.get, list, updates, delete: own.delete };
}

/** If an update were taken for a create, a destroy would delete an object that Terraform never made. */
function mayCreate(entry: Entry): boolean {
  if (isBroken(entry) || entry.statuses.includes("201")) return true;
  const words = snake(entry.words);
  return /(?:^|_)(?:creat|upsert|add|regist)/.test(words) || !/(?:^|_)(?:updat|edit|modif|chang)/.test(words);
}

/** An object whose name the user chooses, or else one to look up. */
function ofItem(item: Route, routes: Routes): Candidate | undefined {
  const { get, put, post, patch, delete: remove } = item.operations;
  const list = routes.at(headOf(item.segments), item.variant)?.operations.get;
  const [create] = present(put, remove && post).filter((entry) => (remove ? mayCreate(entry) : get && hasBody(entry)));
  const words = wordsFor(item);
  if (!create) return get && !returnsList(get) ? { words, read: get, updates: [] } : undefined;
  return { words, create, read: get, list, updates: present(patch, put).filter(hasBody), delete: remove };
}

function ofSingleton(route: Route): Candidate | undefined {
  const { get, put, post, patch, delete: remove } = route.operations;
  const updates = present(patch, put).filter(hasBody);
  const create = post && (remove || updates.length > 0) ? post : (updates.at(-1) ?? (remove && put));
  if (!get || !create || (returnsList(get) && create.method === "post")) return undefined;
  return { words: wordsFor(route, true), create, read: get, updates, delete: remove };
}

export function candidatesIn(routes: Routes): Candidate[] {
  const found: (Candidate | undefined)[] = [];
  const taken = new Set<Route>();
  for (const route of routes.all.filter(({ segments }) => isStatic(segments.at(-1)))) {
    const { post, put } = route.operations;
    const item = (post ?? put) && itemOf(route, routes);
    const candidate = item ? ofCollection(route, item) : undefined;
    if (item && candidate) taken.add(item);
    found.push(candidate ?? (item && returnsList(route.operations.get) ? undefined : ofSingleton(route)));
  }
  for (const route of routes.all) if (isItem(route) && !taken.has(route)) found.push(ofItem(route, routes));
  return found.filter((candidate) => candidate !== undefined);
}
