/** A failure that may pass: the network, a rate limit, or the service itself. */
export class TransientError extends Error {
  /** How long the service asked us to wait, in milliseconds. */
  readonly retryAfter: number | undefined;
  /** Otherwise, the first of the waits, each twice as long as the last. */
  readonly firstWait: number;

  constructor(message: string, retryAfter?: number, firstWait = 1000) {
    super(message);
    this.retryAfter = retryAfter;
    this.firstWait = firstWait;
  }
}

export interface PublishOptions {
  /** Look, and say what would be done, but change nothing. */
  dryRun?: boolean;
  progress(line: string): void;
  /** Waits between attempts. */
  sleep?(milliseconds: number): Promise<void>;
}

/** Makes one change, described as an order ("upload x"). A dry run only reports it, and gives `undefined`. */
export type Step = <T>(description: string, change: () => Promise<T>) => Promise<T | undefined>;

const ATTEMPTS = 5;
const LONGEST_WAIT = 5 * 60_000;

/**
 * Runs `reconcile`, which looks at what is there and takes the steps still needed, until it gets through.
 * A request that failed may have taken effect, so a retry starts from a fresh look, as a second run would.
 */
export async function converge(options: PublishOptions, reconcile: (step: Step) => Promise<void>): Promise<void> {
  const { dryRun, progress, sleep = Bun.sleep } = options;
  const done = new Set<string>();
  let failures = 0;
  const step: Step = async (description, change) => {
    progress(dryRun ? `Would ${description}` : description.replace(/^./, (first) => first.toUpperCase()));
    if (dryRun) return undefined;
    const result = await change();
    if (!done.has(description)) failures = 0;
    done.add(description);
    return result;
  };
  for (;;) {
    try {
      return await reconcile(step);
    } catch (error) {
      if (!(error instanceof TransientError)) throw error;
      const wait = error.retryAfter ?? error.firstWait * 2 ** failures;
      if (++failures === ATTEMPTS || wait > LONGEST_WAIT) {
        throw new Error(`${error.message}\nRun the same command again later; it goes on from where it stopped.`);
      }
      progress(`${error.message}\nTrying again in ${Math.ceil(wait / 1000)} s`);
      await sleep(wait);
    }
  }
}

/** The error for a version that is out already with other contents. */
export function alreadyPublished(what: string, difference: string): Error {
  return new Error(
    `${what} is already published, and ${difference}. Users' lock files pin its hashes, so it is left as it is. Release a new version.`,
  );
}
