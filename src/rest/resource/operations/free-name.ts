/** A create or a rename must not take over an object that somebody else has made, which Terraform would later delete. */
import { ProviderError } from "../../../provider/errors.ts";
import { afterUncertainTry, isRestError } from "../../failure.ts";
import { dataAt } from "../../place.ts";
import { fetchObject } from "../objects/fetch.ts";
import { isSet, Run, type Values } from "../run.ts";
import { pollFor, repeatWhileRefused } from "../waits/poll.ts";

const SAYS_TAKEN = /exists|taken|in use|duplicate|being deleted|unique/i;

/** What the resources behind one client have done in this run. */
interface Recent {
  /** The names that creates are taking right now. */
  readonly claimed: Set<string>;
  /** When an object of each type was last deleted. */
  readonly deletedAt: Map<string, number>;
}

const recentByClient = new WeakMap<object, Recent>();

function recent({ client }: Run): Recent {
  const known = recentByClient.get(client) ?? { claimed: new Set(), deletedAt: new Map() };
  recentByClient.set(client, known);
  return known;
}

export const noteDeleted = (run: Run): void => void recent(run).deletedAt.set(run.resource.name, performance.now());

/** How much longer a name may seem taken by an object that this run has deleted, as in a replacement. */
function lingering(run: Run): number {
  const deletedAt = recent(run).deletedAt.get(run.resource.name);
  return deletedAt === undefined ? 0 : Math.max(0, deletedAt + run.blueprint.lag - performance.now());
}

export function takenError(run: Run, values: Values, holder = "another object"): ProviderError {
  return new ProviderError("The object exists already", {
    detail:
      `The name of the ${run.describe(values)} is taken by ${holder}. Import that, or choose another name. ` +
      "If it is the object that this one replaces, do without create_before_destroy.",
    code: "already_exists",
  });
}

/** Whether the plan has all that it takes to find the object, as when users choose its name. */
function isNamedByPlan({ blueprint, values }: Run): boolean {
  const { namingKeys, neededKeys, singleton } = blueprint;
  return !singleton && namingKeys.length > 0 && neededKeys.every((key) => isSet(dataAt(values, key)));
}

/** Looks first, and refuses a name that is taken. The name stays claimed until what this gives is disposed of. */
export async function claimName(run: Run): Promise<Disposable | undefined> {
  const { existing, namingKeys, home } = run.blueprint;
  const byRead = isNamedByPlan(run);
  const isSearchable = existing !== undefined && (existing.find ?? []).every((key) => isSet(dataAt(run.values, key)));
  if (!byRead && !isSearchable) return undefined;

  // Two blocks of one configuration with the same name would both look, and both find nothing.
  const keys = [...namingKeys, ...(existing?.find ?? [])];
  const name = [home?.path ?? run.resource.name, ...keys.map((key) => dataAt(run.values, key))].join("\0");
  const { claimed } = recent(run);
  if (claimed.has(name)) throw takenError(run, run.values, "another resource that is being created");
  claimed.add(name);
  const claim = { [Symbol.dispose]: () => void claimed.delete(name) };

  // Where the endpoint is wrong, the create itself fails. So a 404 needs no witness here.
  const look = (): Promise<Values | null> =>
    existing && isSearchable
      ? fetchObject(new Run(run.blueprint, run.context), existing, { trusting: true })
      : run.look({ trusting: true });
  try {
    let holder: Values | null = null;
    await pollFor(run, lingering(run), async () => {
      holder = await look();
      return holder === null || undefined;
    });
    if (holder) throw takenError(run, { ...run.values, ...Object(holder) });
    return claim;
  } catch (error) {
    claim[Symbol.dispose]();
    throw error;
  }
}

/** Sends a create again while its name is still taken by an object that this run has deleted. */
export const onceNameIsFree = <T>(run: Run, send: () => Promise<T>): Promise<T> =>
  repeatWhileRefused(run, lingering(run), saysTaken, send);

function saysTaken(error: unknown): boolean {
  if (!isRestError(error) || afterUncertainTry.has(error)) return false;
  return error.status === 409 || ([400, 422].includes(error.status) && SAYS_TAKEN.test(error.detail ?? ""));
}
