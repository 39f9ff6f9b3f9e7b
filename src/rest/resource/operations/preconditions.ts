/**
 * Sends a write to an object that exists. Many APIs take one only with the ETag or the version of the object as it is
 * now. A write that they refuse has changed nothing, so it is safe to send again with what they ask for.
 */
import { foldKey } from "../../../log/secret-keys.ts";
import { isRestError, type RestError } from "../../failure.ts";
import type { ReadOptions } from "../../options.ts";
import { dataAt } from "../../place.ts";
import type { Routed } from "../blueprint.ts";
import { refuseAnotherObject } from "../objects/same-object.ts";
import type { Step } from "../options.ts";
import { isSet, type Look, type Reply, type Run, type Values } from "../run.ts";
import { pollUntil } from "../waits/poll.ts";
import { StepRequest } from "./request.ts";

/** An object that others write to all the time must not keep an apply going for ever. */
const MAX_TRIES = 8;

const VERSION_KEY = /^(?:(?:resource|lock|row)?version|rev(?:ision)?|etag|fingerprint)$/;
const ABOUT_VERSIONS = /version|revision|\brev\b|etag|if-match|fingerprint|stale|modified|precondition/i;

export const isVersionKey = (key: string): boolean => VERSION_KEY.test(foldKey(key));

/** The object as a read has just found it. */
export class Current {
  constructor(
    readonly run: Run,
    public object: Values,
    public etag: string | undefined,
  ) {}

  /** Reads the object that is about to be written to. It gives null if there is none, and throws if it is another. */
  static async read(run: Run, look: Look = {}): Promise<Current | null> {
    const found = await run.look(look);
    if (found === null) return null;
    refuseAnotherObject(run, run.values, found);
    return new Current(run, found, look.reply?.headers.get("etag") ?? undefined);
  }

  /** The place of a version that the API keeps itself. */
  get versionPlace(): string | undefined {
    const own = Object.keys(this.object).find((key) => isVersionKey(key) && !this.run.member(key)?.configurable);
    return [own, "metadata.resourceVersion"].find((place) => place && isSet(dataAt(this.object, place)));
  }

  get #stamp(): string {
    const { versionPlace } = this;
    return `${this.etag} ${versionPlace && dataAt(this.object, versionPlace)}`;
  }

  /** Reads the object again, and gives whether its version has moved on. */
  async refresh(): Promise<boolean> {
    const latest = await Current.read(this.run, { trusting: true });
    if (!latest) return false;
    const hasMoved = latest.#stamp !== this.#stamp;
    this.object = latest.object;
    this.etag = latest.etag;
    return hasMoved;
  }
}

function mayWantVersion(error: unknown): error is RestError {
  if (!isRestError(error)) return false;
  if ([409, 412, 428].includes(error.status)) return true;
  return (error.status === 400 || error.status === 422) && ABOUT_VERSIONS.test(error.detail ?? "");
}

/** What is added to a write unasked. */
interface Extras {
  etag: boolean;
  version: boolean;
}

export async function sendToObject(
  current: Current,
  step: Routed<Step>,
  steps: readonly Routed<Step>[],
  more: ReadOptions = {},
): Promise<Reply> {
  const { run } = current;
  // An ETag is for its own URL, and a weak one never matches as the standard has it.
  const isAtObjectUrl = step.route.path === run.blueprint.objectRoute?.path && step.route.method !== "GET";
  const extras: Extras = { etag: isAtObjectUrl && !current.etag?.startsWith("W/"), version: false };
  const remedies = remediesFor(current, extras);

  for (let tries = 1; ; tries++) {
    const { versionPlace, etag, object } = current;
    const version = extras.version && versionPlace ? [[versionPlace, dataAt(object, versionPlace)] as const] : [];
    const options = new StepRequest(run, step, steps, object).options(version);
    const headers = { "if-match": extras.etag ? etag : undefined, ...options.headers };
    try {
      return await run.send(step, { ...options, headers, ...more });
    } catch (error) {
      if (!mayWantVersion(error) || tries >= MAX_TRIES) throw error;
      if (!(await current.refresh()) && !(await applyNext(remedies, error))) throw error;
    }
  }
}

/** Changes what is sent after a refusal, and gives whether it had anything to offer. Each is tried once. */
type Remedy = (refusal: RestError) => boolean | Promise<boolean>;

function remediesFor(current: Current, extras: Extras): Set<Remedy> {
  const addVersion: Remedy = () => {
    extras.version = current.versionPlace !== undefined;
    return extras.version;
  };
  const addEtag: Remedy = () => {
    if (extras.etag || current.etag === undefined) return false;
    extras.etag = true;
    return true;
  };
  // A proxy that compresses a reply changes its ETag into one that the API does not know.
  const dropEtag: Remedy = ({ status }) => {
    if (status !== 412 || !extras.etag || current.etag === undefined) return false;
    extras.etag = false;
    return true;
  };
  // The read may lag behind an earlier write, and so have given an old version.
  const awaitNewVersion: Remedy = async ({ status, detail = "" }) => {
    const hasStamp = current.etag !== undefined || current.versionPlace !== undefined;
    if (!hasStamp || (status === 409 && !ABOUT_VERSIONS.test(detail))) return false;
    const { run } = current;
    extras.etag = true;
    return pollUntil(run, run.blueprint.lag, () => current.refresh());
  };
  return new Set([addVersion, addEtag, dropEtag, awaitNewVersion]);
}

async function applyNext(remedies: Set<Remedy>, refusal: RestError): Promise<boolean> {
  for (const remedy of remedies) {
    if (!(await remedy(refusal))) continue;
    remedies.delete(remedy);
    return true;
  }
  return false;
}
