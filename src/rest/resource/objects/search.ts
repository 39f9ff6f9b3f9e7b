/** Reads an object by searching a list for it. A wrong miss drops the object from state, so a miss must be proved. */
import { foldKey } from "../../../log/secret-keys.ts";
import { isNotFound, ProviderError, unsetInPath } from "../../../provider/errors.ts";
import { isPlainObject } from "../../../values/describe.ts";
import type { RestClient } from "../../client.ts";
import { promisesItems } from "../../empty-page.ts";
import type { PageOptions, ReadOptions } from "../../options.ts";
import { dataAt } from "../../place.ts";
import type { Routed } from "../blueprint.ts";
import type { ListStep, ReadStep } from "../options.ts";
import { isSet, type Run, type Values } from "../run.ts";
import { isSameValue } from "./attributes.ts";
import { objectIn } from "./from-reply.ts";
import { isMarkedDeleted } from "./gone.ts";
import { hasSameId } from "./same-object.ts";

/** In a list without a fixed order, each pass finds about two thirds of what the earlier ones have missed. */
const MAX_PASSES = 20;

const POINTS_ONWARDS =
  /^(?:@odata\.)?(?:next(?:page|link|url|cursor|token|pagetoken|marker|offset)?|hasmore|hasnext(?:page)?|(?:is)?truncated|continuationtoken)$/;

export function listItems(
  client: RestClient,
  step: Routed<ListStep>,
  address: ReadOptions & Pick<PageOptions, "items">,
): AsyncIterable<unknown> {
  const { items, next, cursor, page, offset, hasMore, total } = step;
  return client.paginate(step.route.path, { items, next, cursor, page, offset, hasMore, total, ...address });
}

function pointsOnwards(body: unknown): boolean {
  if (!isPlainObject(body)) return false;
  return Object.entries(body).some(([key, value]) =>
    POINTS_ONWARDS.test(foldKey(key)) ? Boolean(value) : pointsOnwards(value),
  );
}

/** One walk through the whole list. */
class Pass {
  /** What tells the items apart. */
  readonly marks = new Set<string>();
  readonly matches = new Map<string, Values>();
  length = 0;
  pages = 0;

  get repeatsItems(): boolean {
    return this.marks.size < this.length;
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
    const seen = new Set<string>();
    let previous: Pass | undefined;
    for (let passes = 0; passes < MAX_PASSES; passes++) {
      const pass = await this.#walk();
      if (pass.matches.size > 0) return this.#only(pass);

      // An item that is deleted during a pass moves the later ones up, past a page that has been read.
      const hasShifted = !pass.repeatsItems && !previous?.marks.isSubsetOf(pass.marks);
      const hasNewItems = !pass.marks.isSubsetOf(seen);
      for (const mark of pass.marks) seen.add(mark);
      const allHaveBeenSeen = seen.size >= pass.length;
      const isSnapshot = trusting && pass.pages <= 1;
      const hasSettled = previous !== undefined && !hasShifted && !hasNewItems;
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

  async #walk(): Promise<Pass> {
    const { run, step } = this;
    const pass = new Pass();
    // The API makes an id unique. A name that users choose may be there twice.
    const isUnique = this.#keys.some((key) => !run.member(key)?.configurable);
    let lastPage: unknown;
    const items = (body: unknown): unknown => {
      lastPage = body;
      pass.pages++;
      return dataAt(body, step.items ?? "");
    };

    try {
      for await (const item of listItems(run.client, step, { ...run.addressOf(step), items, witness: this.witness })) {
        const object = this.#objectOf(item);
        const mark = this.#markOf(object);
        pass.length++;
        pass.marks.add(mark);
        if (!this.#matches(object) || isMarkedDeleted(run, object)) continue;
        pass.matches.set(mark, object);
        if (isUnique) return pass;
      }
    } catch (error) {
      // A list can be gone only with its parent.
      if (!isNotFound(error) || step.route.placeholders.length > 0) throw error;
      throw this.#failure("Its list is not there. Check the endpoint.", error);
    }

    if (pass.matches.size === 0 && this.#hasUnreadPages(lastPage, pass)) {
      throw this.#failure(
        "It is not among the items that were read, but the reply says that there are more.\n\nTo mend the provider: " +
          "tell `read` how the list is paged, with `next`, `cursor`, `page` or `offset`.",
      );
    }
    return pass;
  }

  #hasUnreadPages(lastPage: unknown, pass: Pass): boolean {
    const { next, cursor, page, offset } = this.step;
    if (next !== undefined || cursor || page || offset) return false;
    return pointsOnwards(lastPage) || promisesItems(lastPage, pass.length);
  }

  /** An item of a list of names is the name alone. */
  #objectOf(item: unknown): Values {
    const [key = ""] = this.#keys;
    const object = objectIn(dataAt(item, this.step.at ?? ""), this.step.take) ?? { [key]: item };
    const lacking = this.#keys.find(
      (name) => dataAt(object, name) === undefined || typeof dataAt(object, name) === "object",
    );
    if (lacking === undefined || dataAt(object, lacking) === null) return object;
    throw this.#failure(
      `An item of its list has no ${lacking} to know it by: ${this.run.show(item)}.\n\nTo mend the provider: check ` +
        "`find`, and say with `at` or `take` where the items have that.",
    );
  }

  #markOf(object: Values): string {
    return [object.id, ...this.#keys.map((key) => dataAt(object, key))].map((part) => String(part)).join("\0");
  }

  #matches(object: Values): boolean {
    return this.#keys.every((key) => {
      const [wanted, found] = [dataAt(this.run.values, key), dataAt(object, key)];
      const member = this.run.member(key);
      if (String(wanted) === String(found)) return true;
      return (
        member?.key === key &&
        (member.hasEquivalents || member.spec.format !== undefined) &&
        isSameValue(member, wanted, found)
      );
    });
  }

  #only({ matches }: Pass): Values | null {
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
