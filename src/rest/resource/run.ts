/**
 * One call of a `restResource`'s handler: what is known of the object so far, and the means to ask the API.
 *
 * `operations/` has the course of each handler. They make objects of replies with `objects/`, and wait with `waits/`.
 * All data here is plain, under the schema's keys and in the API's form, as an author's handler would have it.
 */
import { isErrorReply, showReply } from "../../http/error-reply.ts";
import { rememberSecret } from "../../log/secrets.ts";
import type { Handler } from "../../provider/block.ts";
import { isNotFound, ProviderError } from "../../provider/errors.ts";
import type { Diagnostics } from "../../provider/options/context.ts";
import { FINAL_RESOURCE, type FinalResource, type Internals } from "../../provider/options/internals.ts";
import type { Changes } from "../../provider/options/resource.ts";
import { memberByKey } from "../../schema/convert/paths.ts";
import type { Attribute } from "../../schema/define/attribute.ts";
import type { RestClient } from "../client.ts";
import type { ReadOptions, RequestOptions } from "../options.ts";
import { dataAt } from "../place.ts";
import { describeUrl } from "../url.ts";
import type { Blueprint, Routed } from "./blueprint.ts";
import type { Source, Step, Takes } from "./options.ts";
import { FROM_REPLY, topKey } from "./route.ts";

export type Values = Readonly<Record<string, unknown>>;

export type Reply = Awaited<ReturnType<RestClient["request"]>>;

export type RoutedRequest = Routed<Pick<Step, "query" | "headers">>;

/** The parts of a handler's context that are used here. Which of the optional ones it has depends on the handler. */
export interface RunContext extends Internals {
  readonly client: unknown;
  readonly signal: AbortSignal;
  readonly diagnostics: Diagnostics;
  readonly state?: Values;
  readonly plan?: Values;
  readonly config?: Values;
  readonly changes?: Changes<Values>;
  readonly checkpoint?: (values: Values) => void;
  readonly [LOOK]?: Look;
}

/** Marks a read that a create, an update or a delete makes. It passes through any refinement of `read`. */
export const LOOK: unique symbol = /* @__PURE__ */ Symbol("look");

export interface Look {
  /**
   * Whether a miss needs no proof, since nothing leaves state on it alone. No witness is asked, one pass of a one-page
   * list is enough, and an object under another parent counts as absent. In a create or an update, a search also takes
   * a name in another case.
   */
  readonly trusting?: boolean;
  /** Set by the read: the API's reply, if one request gave the object. */
  reply?: Reply;
  /** Set by the read: whether the API still has the object, but marked as deleted. */
  isMarkedDeleted?: boolean;
}

export class Run {
  readonly resource: FinalResource;
  /** The object as far as it is known. It fills the placeholders of paths. */
  values: Values;
  /** The latest first. */
  readonly replies: Reply[] = [];
  #members: readonly Attribute[] | undefined;

  constructor(
    readonly blueprint: Blueprint,
    readonly context: RunContext,
  ) {
    const resource = context[FINAL_RESOURCE];
    if (!resource) {
      const detail =
        "This is a bug in the provider: pass `inherited` the context that you were given, or a spread of it.";
      throw new ProviderError("A restResource's handler was called without its context", { detail });
    }
    this.resource = resource;
    this.values = context.state ?? context.plan ?? {};
  }

  get client(): RestClient {
    return this.blueprint.client(this.context.client);
  }

  /** The attributes that handlers see, in the final schema. */
  get members(): readonly Attribute[] {
    this.#members ??= [...this.resource.root.members.values()].filter(({ spec }) => !spec.internal);
    return this.#members;
  }

  /** The attribute with this key, or that a key such as `metadata.name` reaches into. */
  member(key: string): Attribute | undefined {
    const { root } = this.resource;
    return memberByKey(root, key) ?? memberByKey(root, topKey(key));
  }

  /** A reply for a message, masked. */
  show(body: unknown): string {
    return showReply(body, this.resource.root);
  }

  valueOf(source: Source, values: Values = this.values): unknown {
    if (typeof source === "string") return dataAt(values, source);
    if ("value" in source) return source.value;
    if ("reply" in source) return this.#latest(({ body }) => dataAt(body, source.reply));
    if ("header" in source) return this.#latest(({ headers }) => headers.get(source.header));
    return undefined;
  }

  #latest(pick: (reply: Reply) => unknown): unknown {
    return this.replies.map(pick).find((value) => value !== undefined && value !== null);
  }

  /** The value for each placeholder of a path. */
  pathOf({ route }: RoutedRequest, values: Values = this.values): Values {
    const valueFor = (name: string): unknown =>
      this.valueOf(name.startsWith(FROM_REPLY) ? { reply: name.slice(FROM_REPLY.length) } : name, values);
    return Object.fromEntries(route.placeholders.map((name) => [name, valueFor(name)]));
  }

  /** The path, the query and the headers of a request. */
  addressOf(request: RoutedRequest, resolve = (source: Source): unknown => this.valueOf(source)): ReadOptions {
    const { query, headers } = request;
    return {
      path: this.pathOf(request),
      query: query && mapValues(query, resolve),
      headers: headers && mapValues(headers, (source) => textOrNull(resolve(source))),
    };
  }

  /** Makes one request. A reply that is only an error is thrown, whatever its status. */
  async send(step: RoutedRequest & Pick<Step, "at" | "take">, options: RequestOptions): Promise<Reply> {
    const { method, path } = step.route;
    const reply = await this.client.request(method, path, { acceptText: true, ...options });
    const at = step.at === false ? "" : (step.at ?? this.blueprint.at);
    const data = dataAt(reply.body, at);
    this.rememberTakenSecrets(step.take, data);

    // An envelope's `status` is its own, even where the object inside would have an attribute of that name.
    const isEmptyEnvelope = at !== "" && !isSet(data) && !isSet(dataAt(reply.body, "id"));
    if (isErrorReply(reply.body, isEmptyEnvelope ? undefined : this.resource.root)) {
      const summary = `The API answered ${reply.status} to ${method} ${urlOf(reply)}, but with an error`;
      throw new ProviderError(summary, { detail: this.show(reply.body) });
    }
    this.replies.unshift(reply);
    return reply;
  }

  /** Calls the author's handler for a write. A result that is only an error is thrown. */
  async callHandler(
    operation: "create" | "update" | "delete",
    handler: Handler,
    context = this.context,
  ): Promise<unknown> {
    const result = await handler(context);
    if (!isErrorReply(result, this.resource.root)) return result;
    throw new ProviderError(`The API answered the ${operation} with an error`, { detail: this.show(result) });
  }

  /** A secret is masked by its key, which it does not have in a reply if `take` finds it elsewhere. */
  rememberTakenSecrets(take: Takes | undefined, data: unknown): void {
    for (const [key, place] of Object.entries(take ?? {})) {
      const value = typeof place === "string" && this.member(key)?.sensitive ? dataAt(data, place) : undefined;
      if (typeof value === "string") rememberSecret(value);
    }
  }

  /** The object that `values` names, as the final resource's `read` gives it, or null if there is none. */
  async look(look: Look = {}, values: Values = this.values): Promise<Values | null> {
    const stored = this.members.filter(({ writeOnly }) => !writeOnly);
    const state = Object.fromEntries(stored.map(({ key }) => [key, values[key] ?? null]));
    let found: unknown;
    try {
      found = await this.resource.read({ ...this.context, state, defer: refuseToDefer, [LOOK]: look });
    } catch (error) {
      if (!isNotFound(error)) throw error;
      found = null;
    }
    // `catch { return null }` around a request that was aborted must not pass for "it is gone".
    if (found === null) this.context.signal.throwIfAborted();
    if (look.reply) this.replies.unshift(look.reply);
    if (typeof found === "object" && !isErrorReply(found, this.resource.root)) return found as Values | null;
    throw new ProviderError("The read gave no object", { detail: `It gave ${this.show(found)}.` });
  }

  /** The values that name the object, for a message: `project = "web", id = 7`. */
  describe(values: Values = this.values, keys = this.blueprint.namingKeys): string {
    const parts = keys.map((key) => {
      const member = this.member(key);
      const name = key === member?.key ? member.path.at(-1) : key;
      return `${name} = ${member?.holds.sensitive ? "(sensitive value)" : this.show(dataAt(values, key) ?? null)}`;
    });
    return parts.length > 0 ? `${this.resource.name} with ${parts.join(", ")}` : this.resource.name;
  }
}

export const urlOf = (reply: Reply): string => describeUrl(new URL(reply.url));

export const isSet = (value: unknown): boolean => value !== undefined && value !== null;

const textOrNull = (value: unknown): string | null => (isSet(value) ? String(value) : null);

function mapValues<From, To>(record: Readonly<Record<string, From>>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));
}

function refuseToDefer(reason: string): never {
  throw new ProviderError(reason, { detail: "An apply cannot be deferred.", code: "failed_precondition" });
}
