/** The API of the run, with other people's objects in it, and the troubles that last for a whole command. */
import { json, MockApi } from "../../../mock/api.ts";
import type { Dice } from "../dice.ts";
import { TAKEN_NAMES } from "./wishes.ts";

/** Troubles in which something else answers in the API's place. */
export const OUTAGES = ["wrong path", "wrong API", "sign-in pages", "pages for a lost route"] as const;

export const TROUBLES = [
  "none",
  ...OUTAGES,
  "deletes that do nothing",
  // The front sees to this one.
  "lost replies to creates",
  "rate limit",
  "lagging reads",
  "reads that lag too long",
  "shifting lists",
] as const;

export type Trouble = (typeof TROUBLES)[number];

const COLLECTIONS = ["/servers", "/buckets", "/rules", "/teams/web/members"];
const PAGE_SIZE = 4;
const NOT_FOUND_PAGE = { status: 404, headers: { "content-type": "text/html" } };

export class World {
  readonly api = new MockApi({
    key: "name",
    // An object that was given no name lives at its id.
    rewrite: (object) => ({ name: object.id, ...object }),
    pageSize: PAGE_SIZE,
    listsLag: true,
  });
  /** Other people's objects by their paths, as they must stay. */
  readonly theirs = new Map<string, object>();
  /** The path of the endpoint that the provider is given. */
  basePath = "/v1";

  constructor(private readonly dice: Dice) {
    for (const collection of COLLECTIONS) {
      for (const name of TAKEN_NAMES) this.theirs.set(`${collection}/${name}`, { id: name, name, note: "Hands off" });
    }
    for (const [path, object] of this.theirs) this.api.objects.set(path, { ...object });
  }

  /** What Terraform has made, as pairs of a path and an object. */
  get ours() {
    return [...this.api.objects].filter(([path]) => !this.theirs.has(path));
  }

  /** Ends the last trouble, and begins this one. */
  begin(trouble: Trouble): void {
    const { api, dice } = this;
    const { quirks } = api;
    for (const quirk of ["intercept", "signIn", "perSecond", "readLag", "beforePage"]) delete quirks[quirk];
    this.basePath = trouble === "wrong path" ? "/v2" : "/v1";

    // A gateway may fail from the start, or once the API has been seen to answer.
    let untroubled = dice.oneIn(2) ? dice.below(3) : dice.below(12);
    const hasBegun = () => untroubled-- <= 0;

    switch (trouble) {
      case "wrong API":
        quirks.intercept = () => json({ message: "Not found" }, 404);
        break;
      case "sign-in pages":
        quirks.signIn = hasBegun;
        break;
      case "pages for a lost route":
        quirks.intercept = () => (hasBegun() ? new Response("<html>Not Found</html>", NOT_FOUND_PAGE) : undefined);
        break;
      case "deletes that do nothing":
        quirks.intercept = ({ method }) => (method === "DELETE" ? new Response(null, { status: 204 }) : undefined);
        break;
      case "rate limit":
        quirks.perSecond = 40;
        break;
      case "lagging reads":
        quirks.readLag = 1 + dice.below(5);
        break;
      case "reads that lag too long":
        quirks.readLag = 1000;
        break;
      case "shifting lists":
        quirks.beforePage = shiftingLists(dice);
        break;
    }
  }

  [Symbol.asyncDispose]() {
    return this.api[Symbol.asyncDispose]();
  }
}

/**
 * Short-lived objects stand at the head of each list. Now and then a page's worth of them is deleted between two pages.
 * That moves the items of the next page up to one that has been read. Later, as many new ones take their place.
 */
function shiftingLists(dice: Dice) {
  const crowds = new Map<string, object[]>();
  const newcomer = () => {
    const id = crypto.randomUUID();
    return { id, name: id };
  };
  return (items: object[], page: number, collection: string): object[] => {
    let crowd = crowds.get(collection);
    if (!crowd || (crowd.length === 0 && page === 1 && dice.oneIn(2))) {
      crowd = Array.from({ length: PAGE_SIZE }, newcomer);
    }
    if (page > 1 && dice.oneIn(3)) crowd = [];
    crowds.set(collection, crowd);
    return [...crowd, ...items];
  };
}
