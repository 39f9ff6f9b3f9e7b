/** What real APIs do differently, one switch each. With none, the mock is plain CRUD on any collection. */
export interface Quirks {
  // Names

  /** The member that the last segment of an object's path stands for. Default: `id`. */
  key?: string;
  /** Makes the id from a running number. Default: `t1`, `t2`, … */
  newId?: (count: number) => unknown;
  /** The paths that are always there. A DELETE resets such an object. */
  singletons?: string[];
  /** The last segments that are actions on an object: a POST there changes the members that it is sent. */
  actions?: string[];
  /** What a GET of a collection answers, where it has no list. */
  noList?: 404 | 405;

  // What it keeps

  /** What it makes of an object before it stores it. */
  rewrite?: (object, before) => object;
  /** Members that an update accepts and does not change. */
  ignores?: string[];
  /** A PATCH replaces each member that it is sent, where otherwise it merges at any depth. */
  shallowPatch?: boolean;

  // What it answers

  /** The member under which each object lies in a reply. */
  envelope?: string;
  /** What a create answers with. Default: the object. */
  createReply?: "id" | "bare id" | "location" | "text" | "nothing";
  /** An update answers 204. */
  silentUpdates?: boolean;
  /** A read answers 204 if the object exists. */
  silentReads?: boolean;
  /** Members that no reply has. */
  hides?: string[];
  /** Members that come back as stars. */
  masks?: string[];
  /** Members that only a create's reply has. They are empty from then on. */
  toldOnce?: string[];
  /** The status for an object that is not there. Default: 404. */
  missingStatus?: number;
  /** A delete only lays these members over the object. */
  softDelete?: object;

  // Time

  /** After each write, so many reads of the object still see what was before. */
  readLag?: number;
  /** Lists lag too: each page counts as a read of every object. */
  listsLag?: boolean;
  /** So many DELETEs of each object are refused with a 409. */
  busyDeletes?: number;
  /** After a delete, so many creates with the same name are refused with a 409. */
  nameHeld?: number;
  /** These methods answer 202 with a task, which goes through `statuses`. The work is done if it ends as `succeeded`. */
  task?: { methods: string[]; statuses: string[]; pointer?: "location" | "id" | "link" };
  /** An update or a delete must name the object's version, in this way. */
  version?: "member" | "etag" | "weak etag";
  /** More requests than this in one second get a 429. */
  perSecond?: number;

  // Lists

  /** A list has pages of this size, asked for with `?page=`, as `{ items, total, next }`. */
  pageSize?: number;
  /** Its `total` counts pages. */
  totalCountsPages?: boolean;
  /** Called before each page is cut from the items. It may reorder them, or change the API. */
  beforePage?: (items: object[], page: number, collection: string) => object[] | undefined;

  // What stands in front of it

  /** A gateway answers the requests that this matches with a page for signing in. */
  signIn?: (request) => boolean;
  /** Answers a request in the API's place, unless it gives nothing. */
  intercept?: (request) => Response | undefined;
}
