/** What was decided where the document did not say, for the author to check. */
export class Guesses {
  readonly #subjects = new Map<string, Set<string>>();

  /** Guesses with one text make one line, which lists their subjects. */
  add(text: string, subject?: string): void {
    const subjects = this.#subjects.get(text) ?? new Set();
    this.#subjects.set(text, subject === undefined ? subjects : subjects.add(subject));
  }

  addAll(other: Guesses): void {
    for (const [text, subjects] of other.#subjects) {
      this.#subjects.set(text, subjects.union(this.#subjects.get(text) ?? new Set()));
    }
  }

  get lines(): string[] {
    return Array.from(this.#subjects, ([text, subjects]) =>
      subjects.size > 0 ? `${text}: ${[...subjects].join(", ")}` : text,
    );
  }
}
