import { ProviderError } from "../../provider/errors.ts";

interface Chunk {
  readonly bytes: Uint8Array;
  readonly totalLength: number;
  /** Both ends are inclusive. */
  readonly range?: { readonly start: number; readonly end: number } | undefined;
}

export function* splitState(state: Uint8Array, size: number): Generator<Chunk> {
  for (let start = 0; start < state.length; start += size) {
    const bytes = state.subarray(start, start + size);
    yield { bytes, totalLength: state.length, range: { start, end: start + bytes.length - 1 } };
  }
}

export const incompleteState = (why: string): ProviderError =>
  new ProviderError("The state did not arrive whole", {
    detail: `${why} The stored state is untouched.`,
    code: "invalid_argument",
  });

/** Puts a state together again, or throws if any part of it is missing or out of place. */
export function joinState(chunks: readonly Chunk[]): Uint8Array {
  const total = chunks[0]?.totalLength ?? 0;
  let received = 0;
  for (const { bytes, totalLength, range } of chunks) {
    if (totalLength !== total || range?.start !== received || range.end !== received + bytes.length - 1) {
      throw incompleteState(`The chunk after byte ${received} is out of place.`);
    }
    received += bytes.length;
  }
  if (received !== total || total === 0) throw incompleteState(`${received} of ${total} bytes came.`);
  return Buffer.concat(chunks.map(({ bytes }) => bytes));
}
