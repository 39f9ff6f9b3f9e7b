import fc from "fast-check";

/** Random choices drawn from fast-check as they are needed. */
export class Dice {
  constructor(readonly draw: fc.GeneratorValue) {}

  below(limit: number): number {
    return this.draw(fc.nat, { max: limit - 1 });
  }

  chance(percent: number): boolean {
    return this.below(100) >= 100 - percent;
  }

  pick<T>(options: readonly T[]): T {
    return options[this.below(options.length)];
  }

  shuffle<T>(items: readonly T[]): T[] {
    const left = [...items];
    return items.map(() => left.splice(this.below(left.length), 1)[0]);
  }
}

/** How many cases to run, and which. Set `PROPERTY_RUNS` and `PROPERTY_SEED` to search further. */
export const runs = (usual: number) => ({
  numRuns: Number(process.env.PROPERTY_RUNS ?? usual),
  seed: Number(process.env.PROPERTY_SEED ?? 1),
  unbiased: true,
  // Shrinking takes minutes here. A longer run usually finds a small case by itself.
  endOnFailure: true,
});
