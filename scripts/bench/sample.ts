/** Something to time. It resolves to milliseconds, so that it can leave its own set-up out. */
export type Trial = () => Promise<number>;

export async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? Number.NaN) + (sorted[Math.ceil(middle)] ?? Number.NaN)) / 2;
}

/** The items in the order of a round. Each round starts one further on, so that noise falls on all alike. */
export function inTurn<T>(items: readonly T[], round: number): T[] {
  const first = round % items.length;
  return [...items.slice(first), ...items.slice(0, first)];
}

/** The median of each trial. They take turns. */
export async function interleave(trials: readonly Trial[], rounds: number, warmUp = 1): Promise<number[]> {
  const samples = trials.map((trial) => ({ trial, times: [] as number[] }));
  for (let round = -warmUp; round < rounds; round++) {
    for (const { trial, times } of inTurn(samples, round + warmUp)) {
      const time = await trial();
      if (round >= 0) times.push(time);
    }
  }
  return samples.map(({ times }) => median(times));
}
