/** Random choices that a seed repeats. */
export class Dice {
  #throws = 0;

  constructor(private readonly seed: string) {}

  /** A whole number from 0 to `count - 1`. */
  below(count: number): number {
    return Bun.hash.xxHash32(`${this.seed}:${this.#throws++}`) % count;
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  shuffled<T>(items: readonly T[]): T[] {
    const left = [...items];
    return items.flatMap(() => left.splice(this.below(left.length), 1));
  }
}

/** Deals every card once before it deals any again, which brings all of them into even a short run. */
export class Deck<T> {
  #left: T[] = [];

  constructor(
    private readonly dice: Dice,
    private readonly cards: readonly T[],
  ) {}

  deal(): T {
    if (this.#left.length === 0) this.#left = this.dice.shuffled(this.cards);
    return this.#left.shift() as T;
  }
}
