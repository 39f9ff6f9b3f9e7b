import { afterEach, beforeEach, describe, expect, jest, spyOn, test } from "bun:test";
import { NotFoundError, ProviderError } from "./errors.ts";
import { retry, waitFor } from "./retry.ts";

const failing = (code, options = {}) => jest.fn(() => Promise.reject(new ProviderError(code, { code, ...options })));

/** The pauses asked for. None is waited out, but the clock moves on by each. */
let pauses = [];
beforeEach(() => {
  pauses = [];
  spyOn(performance, "now").mockImplementation(() => pauses.reduce((sum, ms) => sum + ms, 0));
  spyOn(globalThis, "setTimeout").mockImplementation((wake, ms) => pauses.push(ms) && setImmediate(wake));
});
afterEach(() => jest.restoreAllMocks());

describe("retry", () => {
  test.each(["rate_limited", "unavailable", "deadline_exceeded"])(
    "repeats %s, then throws it as it is",
    async (code) => {
      const work = failing(code);
      await expect(retry(work)).rejects.toMatchObject({ code });
      expect(work.mock.calls).toEqual([[1], [2], [3], [4], [5]]);
    },
  );

  test.each([
    "not_found",
    "already_exists",
    "permission_denied",
    "failed_precondition",
    "invalid_argument",
    "unimplemented",
    "cancelled",
  ])("does not repeat %s", async (code) => {
    const work = failing(code);
    await expect(retry(work)).rejects.toMatchObject({ code });
    expect(work).toHaveBeenCalledTimes(1);
  });

  test("repeats other errors only when told to, and gives the first success", async () => {
    const work = (attempt) => (attempt < 3 ? JSON.parse("{") : "done");
    await expect(retry(work)).rejects.toThrow(SyntaxError);
    expect(await retry(work, { when: (error) => error instanceof SyntaxError })).toBe("done");
  });

  test.each([
    [0, [50, 100, 200, 250, 250]],
    [1, [100, 200, 400, 500, 500]],
  ])("doubles the pause up to the limit, with jitter %d", async (random, expected) => {
    spyOn(Math, "random").mockReturnValue(random);
    await retry(failing("unavailable"), { attempts: 6, delay: 100, maxDelay: "0.5s" }).catch(() => {});
    expect(pauses).toEqual(expected);
  });

  test("waits as long as the API asks, and ignores a request that makes no sense", async () => {
    await retry(failing("rate_limited", { retryAfter: "1m" }), { attempts: 2 }).catch(() => {});
    expect(pauses).toEqual([60_000]);
    await expect(retry(failing("rate_limited", { retryAfter: Number.NaN }))).rejects.toThrow("rate_limited");
  });

  test("refuses a pause that is no duration before the first try", async () => {
    const work = jest.fn();
    await expect(retry(work, { delay: "5" })).rejects.toThrow('"5" is not a duration');
    expect(work).not.toHaveBeenCalled();
  });
});

describe("waitFor", () => {
  test("waits through false, nothing and transient errors, and takes any other value", async () => {
    const answers = [() => false, () => null, () => {}, failing("unavailable"), () => 0];
    expect(await waitFor(() => answers.shift()())).toBe(0);
    await expect(waitFor(() => Promise.reject(new NotFoundError()))).rejects.toThrow(NotFoundError);
  });

  test("gives up at the timeout, naming what it waited for and the last error", async () => {
    spyOn(Math, "random").mockReturnValue(1);
    await expect(waitFor(failing("unavailable"), { timeout: "2s", description: "the server" })).rejects.toMatchObject({
      message: "Timed out waiting for the server",
      code: "deadline_exceeded",
      cause: { code: "unavailable" },
    });
    expect(pauses).toEqual([500, 1000, 500]);
  });
});

test.each([retry, waitFor])(
  "%p ends its pause when the signal aborts, and does not start after that",
  async (helper) => {
    const controller = new AbortController();
    const { signal } = controller;
    setTimeout.mockImplementation(() => queueMicrotask(() => controller.abort(new Error("Stop"))));
    const work = failing("unavailable");
    await expect(helper(work, { signal })).rejects.toThrow("Stop");
    await expect(helper(work, { signal })).rejects.toThrow("Stop");
    expect(work).toHaveBeenCalledTimes(1);
  },
);
