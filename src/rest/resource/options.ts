/** What authors write for `restResource`. A *place* is a dotted path into a request or a reply: `data.attributes`. */
import type { Duration } from "../../provider/duration.ts";
import type { ResourceOptions } from "../../provider/options/resource.ts";
import type { Data, Schema } from "../../schema/define/infer.ts";
import type { RestClient } from "../client.ts";
import type { PageOptions } from "../options.ts";

export type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";

/** An attribute's key, or a place inside its value. */
type KeyOrInside<Key extends string> = Key | `${Key}.${string}`;

type Placeholders<R> = R extends `${string}{${infer Name}}${infer Rest}`
  ? (Name extends `+${infer Bare}` ? Bare : Name) | Placeholders<Rest>
  : never;

type Unbound<R, Key extends string> = Exclude<Placeholders<R>, KeyOrInside<Key | "reply">>;

/** `R` itself if it is a sound route. Otherwise a sentence that says what is wrong, for the compiler to show. */
type Route<R, Key extends string> = R extends `${Method} ${string}`
  ? [Unbound<R, Key>] extends [never]
    ? `${R}`
    : `{${Unbound<R, Key>}} is not an attribute of the schema`
  : "a method and a path, such as GET /servers/{id}";

/** Where a parameter, a header or a member of a body gets its value. A bare text is an attribute's key. */
export type Source<Key extends string = string> =
  | KeyOrInside<Key>
  | { readonly value: Data }
  /** A place in the latest reply that has it. An update and a delete begin with a read, whose reply counts. */
  | { readonly reply: string }
  /** A header of the latest reply that has it. */
  | { readonly header: string }
  /** The places that the update changes, as one text with commas or as an array. */
  | { readonly changed: "joined" | "list" };

type Sources<Key extends string> = Readonly<Record<string, Source<Key>>>;

/** For attributes that a reply has elsewhere than under their keys: the place in the object, or a header. */
export type Takes<Key extends string = string> = { readonly [K in Key]?: string | { readonly header: string } };

export type Status = string | number | boolean;

interface Request<Key extends string, R> {
  /** A method and a path. A `{name}` is an attribute, and `{reply.id}` a place in an earlier reply. */
  readonly call: Route<R, Key>;
  readonly query?: Sources<Key>;
  readonly headers?: Sources<Key>;
}

/** What to poll until it shows success. Any status that is neither a success nor a failure means "not yet". */
export interface Wait<Key extends string = string, R = `${Method} ${string}`> extends Partial<Request<Key, R>> {
  /** The place of the status: in the reply to `call`, or without that in the object itself. */
  readonly status: string;
  readonly success: readonly [Status, ...Status[]];
  /** Default: the usual words, such as `failed` and `error`. */
  readonly failure?: readonly Status[];
  /** Attributes from the last reply to `call`, such as the id of what a task has made. */
  readonly take?: Takes<Key>;
}

/**
 * One request of a create, an update or a delete, as plain data.
 *
 * @example
 * const resize: Step = { call: "POST /servers/{id}/resize", members: ["size"] };
 */
export interface Step<Key extends string = string, R = `${Method} ${string}`> extends Request<Key, R> {
  /** The attributes that its body carries. Default: all that users set and that nothing else carries, or none for an action. */
  readonly members?: readonly Key[];
  /** More of the body, by place: an attribute under another name, a constant, or a part of an earlier reply. */
  readonly body?: Sources<Key>;
  /**
   * What an update sends.
   * - `merge`: the members that change, with null for what is taken out of them. The default for a PATCH.
   * - `changed`: the members that change, each whole.
   * - `whole`: every member. The default for a PUT or a POST.
   * - `json-patch`: the operations of RFC 6902.
   */
  readonly send?: "merge" | "changed" | "whole" | "json-patch";
  /** Sends null for each member that is unset. */
  readonly nulls?: "keep";
  /** The place in the body where the members go. */
  readonly wrap?: string;
  /** Default: `"json"`. */
  readonly encoding?: "json" | "form" | "multipart";
  /** The place of the object in the reply, or false if the reply is about something else. Default: the resource's. */
  readonly at?: string | false;
  readonly take?: Takes<Key>;
  /** It runs only if one of these changes, or in a create is set. Default: the attributes that it carries. */
  readonly when?: readonly Key[];
  /** Without it, a 202 is followed to the task that it names. */
  readonly wait?: Wait<Key, R>;
}

type Paging = Pick<PageOptions, "next" | "cursor" | "page" | "offset" | "hasMore" | "total">;

/** A request for a list, with the options of `paginate`. */
export interface ListStep<Key extends string = string, R = `${Method} ${string}`> extends Request<Key, R>, Paging {
  /** The place of the array. Default: the reply itself. */
  readonly items?: string;
}

export interface ReadStep<Key extends string = string, R = `${Method} ${string}`> extends ListStep<Key, R> {
  /** Searches a list for the item that has the values of these attributes. */
  readonly find?: readonly [KeyOrInside<Key>, ...KeyOrInside<Key>[]];
  /** The place of the object in the reply, or in the item that was found. Default: the resource's, for a reply. */
  readonly at?: string;
  readonly take?: Takes<Key>;
}

/** How the API says that an object is gone, besides with a 404 or a 410. */
export interface Gone {
  readonly status?: readonly number[];
  /** A text that the reply with such a status must hold too. */
  readonly message?: string;
  /** Places in the object, with the values that mean gone. They take the place of the usual ones, such as `deleted`. */
  readonly when?: Readonly<Record<string, readonly Status[]>>;
}

type Steps<Key extends string, R> = Route<R, Key> | Step<Key, R> | readonly (Route<R, Key> | Step<Key, R>)[];

type Operations = "create" | "read" | "readAll" | "update" | "delete";

export interface RestResourceOptions<S extends Schema, Client, Meta, Identity extends keyof S, Query extends Schema, R>
  extends Omit<ResourceOptions<S, Client, Meta, Identity, Query>, Operations | "import"> {
  readonly create: Steps<keyof S & string, R> | ResourceOptions<S, Client, Meta, Identity, Query>["create"];
  readonly read:
    | Route<R, keyof S & string>
    | ReadStep<keyof S & string, R>
    | ResourceOptions<S, Client, Meta, Identity, Query>["read"];
  readonly readAll?:
    | Route<R, keyof S & string>
    | ListStep<keyof S & string, R>
    | ResourceOptions<S, Client, Meta, Identity, Query>["readAll"];
  /** Without it, every change replaces the object. */
  readonly update?: Steps<keyof S & string, R> | ResourceOptions<S, Client, Meta, Identity, Query>["update"];
  /** Only a singleton may do without. A destroy then leaves it as it is, and says so. */
  readonly delete?: Steps<keyof S & string, R> | ResourceOptions<S, Client, Meta, Identity, Query>["delete"];
  /** Default: the attributes that `read` needs, joined by slashes. False turns it off. */
  readonly import?: ResourceOptions<S, Client, Meta, Identity, Query>["import"] | false;

  /** The place of the object in every reply, such as `"data"`. */
  readonly at?: string;
  readonly gone?: Gone;
  /** A search for an object that the create would take over, where `read` needs an id and so cannot tell. */
  readonly existing?: ReadStep<keyof S & string, R>;
  /**
   * The object is always there, like a parent's settings: a create takes it over, and a delete only resets it.
   * Default: whether `read` needs no attribute.
   */
  readonly singleton?: boolean;
  /** How long reads may take to show a write. Default: 20 s. */
  readonly lag?: Duration;
}

/** A provider whose client is more than a `restClient` says where in it that is. */
export type ClientOption<Client> = Client extends RestClient
  ? { readonly client?: (client: Client) => RestClient }
  : { readonly client: (client: Client) => RestClient };
