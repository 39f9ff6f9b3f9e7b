/** Reads an object by searching a list for it. A wrong miss drops the object from state, so a miss must be proved. */
import { isNotFound, ProviderError, unsetInPath } from "../../../provider/errors.ts";
import type { RestClient } from "../../client.ts";
import type { PageOptions, ReadOptions } from "../../options.ts";
import { dataAt } from "../../place.ts";
import type { Routed } from "../blueprint.ts";
import type { ListStep, ReadStep } from "../options.ts";
import { endsInPlaceholder } from "../route.ts";
import { isSet, type Run, type Values } from "../run.ts";
import { isSameValue } from "./attributes.ts";
import { objectIn } from "./from-reply.ts";
import { isMarkedDeleted } from "./gone.ts";
import { idOf } from "./id.ts";
import { hasMorePages, topLevelPointers } from "./more-pages.ts";
import { hasSameId } from "./same-object.ts";

/** In a list without a fixed order, each pass finds about two thirds of what the earlier ones have missed. */
const MAX_PASSES = 20;

export function listItems(
  client: RestClient,
  step: Routed<ListStep>,
  address: ReadOptions & Pick<PageOptions, "items">,
): AsyncIterable<unknown> {
  const { items, next, cursor, page, offset, hasMore, total } = step;
  return client.paginate(step.route.path, { items, next, cursor, page, offset, hasMore, total, ...address });
}

/** Passing `String` itself around would make the trimmer keep all of `Intl`. */
const exactly = (value: unknown): string => String(value);

const loosely = (name: unknown): string => String(name).trim().toLowerCase().replace(/\.$/, "");

/** One walk through the whole list. */
class Pass {
  /** What tells the items apart. */
  readonly marks = new Set<string>();
  /** The different items that have no id, by their names. */
  readonly namesakes = new Map<string, Values[]>();
  readonly matches = new Map<string, Values>();
  /** The items whose names differ from the one that is wanted only in case, or in a dot at the end. */
  readonly nearMatches = new Map<string, Values>();
  lastPage: { readonly body: unknown; readonly headers: Headers } | undefined;
  length = 0;
  pages = 0;

  /** An item that is deleted during a pass moves the later ones up, past a page that has been read. */
  hasShiftedSince(previous: Pass): boolean {
    // Where items repeat, one that is missing has only been skipped.
    const repeatsItems = this.marks.size < this.length;
    return !repeatsItems && !previous.marks.isSubsetOf(this.marks);
  }
}

export class Search {
  readonly #keys: readonly string[];

  constructor(
    readonly run: Run,
    readonly step: Routed<ReadStep>,
    readonly witness: ReadOptions["witness"],
  ) {
    this.#keys = step.find ?? [];
  }

  /**
   * With `trusting`, one pass is enough if the list came in one page. A longer one may shift between its pages, and a
   * wrong miss would let a create overwrite somebody else's object, or confirm a delete that did nothing.
   */
  async find(trusting: boolean): Promise<Values | null> {
    this.#requireValues();
    // Until the API has given a name back, it is not known whether it tells `WWW` from `www`. A write might hit either.
    const isNewName = trusting && this.run.context.plan !== undefined;
    const seen = new Set<string>();
    let previous: Pass | undefined;
    for (let passes = 0; passes < MAX_PASSES; passes++) {
      const pass = await this.#walk(isNewName);
      if (pass.matches.size > 0) return this.#only(pass.matches);
      if (pass.nearMatches.size > 0) return this.#only(pass.nearMatches);

      const hasNewItems = !pass.marks.isSubsetOf(seen);
      for (const mark of pass.marks) seen.add(mark);
      // A list without a fixed order repeats some items and skips others, so it takes several passes to see them all.
      const allHaveBeenSeen = seen.size >= pass.length;
      const isSnapshot = trusting && pass.pages <= 1;
      const hasSettled = previous !== undefined && !hasNewItems && !pass.hasShiftedSince(previous);
      if (allHaveBeenSeen && (isSnapshot || hasSettled)) return null;
      previous = pass;
    }
    throw this.#failure(
      `It was not in the list, but the list was different on each of ${MAX_PASSES} passes, so it may have been missed. ` +
        "This is not taken to mean that it is gone. Try again when less is changing.",
    );
  }

  #requireValues(): void {
    const unset = this.#keys.find((key) => !isSet(dataAt(this.run.values, key)));
    if (unset === undefined) return;
    const error = this.#failure(`It is known by its ${unset}, which is null.`);
    unsetInPath.set(error, unset);
    throw error;
  }

  async #walk(isNewName: boolean): Promise<Pass> {
    const { run, step } = this;
    const pass = new Pass();
    // The API makes an id unique. A name that users choose may be there twice.
    const isUnique = this.#keys.some((key) => !run.member(key)?.configurable);
    const nearWillDo = isNewName && !isUnique;
    const items = (body: unknown, headers: Headers): unknown => {
      pass.lastPage = { body, headers };
      pass.pages++;
      return dataAt(body, step.items ?? "");
    };

    try {
      for await (const item of listItems(run.client, step, { ...run.addressOf(step), items, witness: this.witness })) {
        const object = this.#objectOf(item);
        const mark = this.#markOf(object, pass);
        pass.length++;
        pass.marks.add(mark);
        if (this.#matches(object, exactly) && !isMarkedDeleted(run, object)) {
          pass.matches.set(mark, object);
          if (isUnique) return pass;
        } else if (nearWillDo && this.#matches(object, loosely) && !isMarkedDeleted(run, object)) {
          pass.nearMatches.set(mark, object);
        }
      }
    } catch (error) {
      // A list can be gone only with its parent.
      if (!isNotFound(error) || step.route.placeholders.length > 0) throw error;
      throw this.#failure("Its list is not there. Check the endpoint.", error);
    }

    if (pass.matches.size === 0 && this.#hasUnreadPages(pass)) {
      throw this.#failure(
        "It is not among the items that were read, but the reply says that there are more.\n\nTo mend the provider: " +
          "tell `read` how the list is paged, with `next`, `cursor`, `page` or `offset`.",
      );
    }
    return pass;
  }

  #hasUnreadPages({ lastPage, length, pages }: Pass): boolean {
    const { next, cursor, page, offset } = this.step;
    // Several pages without any of these options have been followed by their `Link` headers, to the end.
    if (next !== undefined || cursor || page || offset || pages > 1) return false;
    if (!lastPage) return false;
    // In a parent's own reply, a `count` or a `schedule.next` is about the parent.
    const isParent = endsInPlaceholder(this.step.route) && Boolean(this.step.items);
    return hasMorePages(isParent ? topLevelPointers(lastPage.body) : lastPage.body, lastPage.headers, length);
  }

  /** An item of a list of names is the name alone. */
  #objectOf(item: unknown): Values {
    const [key = ""] = this.#keys;
    const data = dataAt(item, this.step.at ?? "");
    this.run.rememberTakenSecrets(this.step.take, data);
    const object = objectIn(data, this.step.take) ?? { [key]: item };
    const lacking = this.#keys.find(
      (name) => dataAt(object, name) === undefined || typeof dataAt(object, name) === "object",
    );
    if (lacking === undefined || dataAt(object, lacking) === null) return object;
    throw this.#failure(
      `An item of its list has no ${lacking} to know it by: ${this.run.show(item)}.\n\nTo mend the provider: check ` +
        "`find`, and say with `at` or `take` where the items have that.",
    );
  }

  /** What tells an item from the others. Namesakes without an id are numbered. */
  #markOf(object: Values, { namesakes }: Pass): string {
    const id = object[idOf(this.run)?.key ?? "id"];
    const name = [id, ...this.#keys.map((key) => dataAt(object, key))].map((part) => String(part)).join("\0");
    if (isSet(id)) return name;

    const others = namesakes.get(name) ?? [];
    namesakes.set(name, others);
    const position = others.findIndex((other) => Bun.deepEquals(other, object));
    return `${name}\0${position >= 0 ? position : others.push(object) - 1}`;
  }

  /** An attribute's own way of comparing, if it has one, takes the place of `textOf`. */
  #matches(object: Values, textOf: (value: unknown) => string): boolean {
    return this.#keys.every((key) => {
      const [wanted, found] = [dataAt(this.run.values, key), dataAt(object, key)];
      const member = this.run.member(key);
      const comparesItself = member?.key === key && (member.hasEquivalents || member.spec.format !== undefined);
      return comparesItself ? isSameValue(member, wanted, found) : textOf(wanted) === textOf(found);
    });
  }

  #only(matches: ReadonlyMap<string, Values>): Values | null {
    const all = [...matches.values()];
    const byId = all.filter((object) => hasSameId(this.run, this.run.values, object));
    if (all.length === 1 || byId.length === 1) return byId[0] ?? all[0] ?? null;
    throw this.#failure(
      `Its list has ${all.length} such objects, and either may be somebody else's. Rename the others.`,
    );
  }

  #failure(detail: string, cause?: unknown): ProviderError {
    return new ProviderError(`Cannot find the ${this.run.describe()}`, { detail, cause });
  }
}
