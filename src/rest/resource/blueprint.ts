/** A `restResource`'s options in one form, with what follows from its routes. */
import type { Handler } from "../../provider/block.ts";
import { type Duration, milliseconds } from "../../provider/duration.ts";
import { fieldOf } from "../../schema/define/builder.ts";
import type { RestClient } from "../client.ts";
import type { Gone, ListStep, ReadStep, Source, Step } from "./options.ts";
import { attributesIn, endsInPlaceholder, parseRoute, type Route, topKey } from "./route.ts";

const DEFAULT_LAG = 20_000;

export type Routed<T> = T & { readonly route: Route };

/** The steps of a create, an update or a delete, or the author's handler for it. */
export type Operation = readonly Routed<Step>[] | Handler;

type GivenSteps = string | Step | readonly (string | Step)[] | Handler;

/** The options that `restResource` reads itself, with their types set aside. */
export interface LooseRoutes {
  readonly name: string;
  readonly schema?: object | undefined;
  readonly create: GivenSteps;
  readonly read: string | ReadStep | Handler;
  readonly readAll?: string | ListStep | Handler | undefined;
  readonly update?: GivenSteps | undefined;
  readonly delete?: GivenSteps | undefined;
  readonly existing?: ReadStep | undefined;
  readonly at?: string | undefined;
  readonly gone?: Gone | undefined;
  readonly singleton?: boolean | undefined;
  readonly lag?: Duration | undefined;
  readonly client?: ((client: unknown) => RestClient) | undefined;
}

export function routed<T extends { readonly call: string }>(given: string | T): Routed<T> {
  const step = (typeof given === "string" ? { call: given } : given) as T;
  return { ...step, route: parseRoute(step?.call) };
}

function operationOf(given: GivenSteps | undefined): Operation | undefined {
  if (given === undefined || typeof given === "function") return given;
  return [given].flat().map(routed);
}

export const stepsOf = (operation: Operation | undefined): readonly Routed<Step>[] =>
  typeof operation === "object" ? operation : [];

/** The attributes that these sources name. */
export function attributesAmong(...all: (Readonly<Record<string, Source>> | undefined)[]): string[] {
  return all.flatMap((sources) => Object.values(sources ?? {})).filter((source) => typeof source === "string");
}

/** The attributes that a step names for its query, its headers or a place of its own in the body. */
export const placedBy = ({ query, headers, body }: Step): string[] => attributesAmong(query, headers, body);

export class Blueprint {
  /** The resource's name without its provider's: `server`. */
  readonly noun: string;
  readonly create: Operation;
  readonly read: Routed<ReadStep> | Handler;
  readonly update: Operation | undefined;
  readonly delete: Operation | undefined;
  readonly existing: Routed<ReadStep> | undefined;
  readonly at: string;
  readonly gone: Gone;
  readonly singleton: boolean;
  readonly lag: number;
  readonly client: (client: unknown) => RestClient;

  /** The route at which the object lives, if any is known. */
  readonly objectRoute: Route | undefined;
  /** The attributes that it takes to find the object: those of its parents, then its own. */
  readonly namingKeys: readonly string[];
  /** Those of `namingKeys` that must have a value. */
  readonly neededKeys: readonly string[];
  /** Those of `namingKeys` that tell the object from its siblings. */
  readonly ownKeys: readonly string[];
  /** The attributes that only go into a URL or a header, or into a delete. No reply can be expected to have them. */
  readonly unsentKeys: ReadonlySet<string>;

  constructor(options: LooseRoutes) {
    this.noun = options.name;
    this.create = operationOf(options.create) ?? [];
    this.read = typeof options.read === "function" ? options.read : routed(options.read);
    this.update = operationOf(options.update);
    this.delete = operationOf(options.delete);
    this.existing = options.existing && routed(options.existing);
    this.at = options.at ?? "";
    this.gone = options.gone ?? {};
    this.lag = milliseconds(options.lag ?? DEFAULT_LAG);
    this.client = options.client ?? ((client) => client as RestClient);

    const { read } = this;
    const readStep = typeof read === "function" ? undefined : read;
    const writeRoute = (stepsOf(this.delete).at(-1) ?? stepsOf(this.update)[0])?.route;
    this.objectRoute = readStep && !readStep.find ? readStep.route : writeRoute;

    const locating = readStep?.route ?? writeRoute;
    this.ownKeys = ownKeysOf(locating, readStep);
    this.namingKeys = namingKeysOf(locating, readStep);
    this.neededKeys = neededKeysOf(locating, readStep, options.schema);
    this.singleton = options.singleton ?? (readStep !== undefined && this.namingKeys.length === 0);

    this.unsentKeys = unsentKeysOf(this, options.schema);
  }
}

export function namingKeysOf(route: Route | undefined, read: ReadStep | undefined): string[] {
  const own = ownKeysOf(route, read);
  // A scope or a region in the query or in a header leads to another object, just as one in the path does.
  const scopes = attributesAmong(read?.query, read?.headers).filter((key) => !own.includes(key));
  return [...new Set([...scopes, ...(route ? attributesIn(route) : []), ...own])];
}

function ownKeysOf(route: Route | undefined, read: ReadStep | undefined): readonly string[] {
  if (read?.find) return read.find;
  if (route && endsInPlaceholder(route)) return attributesIn(route).slice(-1);
  // `GET /server?id=7`
  return attributesAmong(read?.query);
}

/** Whether users may leave the attribute out. */
function isOptionalIn(schema: object | undefined, key: string): boolean {
  const builder: unknown = Reflect.get(schema ?? {}, topKey(key));
  return Boolean(fieldOf(builder, "optional") || fieldOf(builder, "default"));
}

function unsentKeysOf({ create, delete: remove, namingKeys }: Blueprint, schema: object | undefined): Set<string> {
  const [first] = stepsOf(create);
  const inCreate = first ? [...attributesIn(first.route), ...attributesAmong(first.query, first.headers)] : [];
  const inDelete = stepsOf(remove).flatMap(placedBy);
  // An optional one is a flag for the delete, like `force`. A required one is part of the object.
  const flags = inDelete.filter((key) => !namingKeys.includes(key) && isOptionalIn(schema, key));
  return new Set([...inCreate, ...flags].filter((key) => key === topKey(key)));
}

/** The naming keys without which the object cannot be looked for. A scope in the query may be unset. */
export function neededKeysOf(
  route: Route | undefined,
  read: ReadStep | undefined,
  schema: object | undefined,
): string[] {
  const always = [...(route ? attributesIn(route) : []), ...ownKeysOf(route, read)];
  return namingKeysOf(route, read).filter((key) => always.includes(key) || !isOptionalIn(schema, key));
}
