/** Pairs wanted things with offered ones, each at most once. Both are known only by their indexes. */
export class Assignment {
  /** For each wanted index, its offer. */
  readonly partners: (number | undefined)[];
  /** For each offer that is taken, the wanted index that has it. */
  readonly #holders = new Map<number, number>();

  constructor(
    wanted: number,
    readonly offers: number,
  ) {
    this.partners = new Array(wanted).fill(undefined);
  }

  /** Whether one side has run out. */
  get done(): boolean {
    return this.#holders.size === Math.min(this.partners.length, this.offers);
  }

  isSingle(index: number): boolean {
    return this.partners[index] === undefined;
  }

  isFree(offer: number): boolean {
    return !this.#holders.has(offer);
  }

  /** Gives `index` the last free offer in `stack` that fits. The stack is shared, and is trimmed as it is used up. */
  take(index: number, stack: number[], fits: (index: number, offer: number) => boolean): void {
    while (stack.length > 0 && !this.isFree(stack.at(-1) ?? 0)) stack.pop();
    const offer = stack.findLast((candidate) => this.isFree(candidate) && fits(index, candidate));
    if (offer !== undefined) this.#join(index, offer);
  }

  /** Finds `start` an offer by moving others along to offers that suit them as well: an augmenting path. */
  makeRoom(start: number, suitable: (index: number) => readonly number[]): void {
    const reachedFrom = new Map<number, number>();
    const queue = [start];
    for (const index of queue) {
      for (const offer of suitable(index)) {
        if (reachedFrom.has(offer)) continue;
        reachedFrom.set(offer, index);
        const holder = this.#holders.get(offer);
        if (holder === undefined) {
          this.#shift(offer, reachedFrom);
          return;
        }
        queue.push(holder);
      }
    }
  }

  /** Pairs everything that is left, in order. */
  rest(): void {
    const free = Array.from({ length: this.offers }, (_, at) => this.offers - 1 - at);
    for (const index of this.partners.keys()) if (this.isSingle(index)) this.take(index, free, () => true);
  }

  #shift(last: number, reachedFrom: ReadonlyMap<number, number>): void {
    let offer: number | undefined = last;
    while (offer !== undefined) {
      const index: number = reachedFrom.get(offer) ?? 0;
      const released: number | undefined = this.partners[index];
      this.#join(index, offer);
      offer = released;
    }
  }

  #join(index: number, offer: number): void {
    this.partners[index] = offer;
    this.#holders.set(offer, index);
  }
}
