/** Ends a request with an HTTP error. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export function found<T>(row: T | null | undefined, what: string): T {
  if (row === null || row === undefined) throw new Refusal(404, `There is no ${what}.`);
  return row;
}
