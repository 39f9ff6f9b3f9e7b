import { afterEach, beforeEach, expect, setSystemTime, test } from "bun:test";
import { parseRetryAfter } from "../provider/duration.ts";
import { decodeText } from "./charset.ts";
import { parseHttpDate } from "./date.ts";
import { nextLink } from "./link.ts";
import { isRateLimit, statedWait } from "./rate-limit.ts";

const NOW = Date.UTC(2030, 0, 6, 12);
const zone = process.env.TZ;
beforeEach(() => {
  process.env.TZ = "Asia/Tokyo";
  setSystemTime(NOW);
});
afterEach(() => {
  process.env.TZ = zone ?? "UTC";
  setSystemTime();
});

test.each([
  "Sun, 06 Jan 2030 12:00:30 GMT",
  "Sunday, 06-Jan-30 12:00:30 GMT",
  "Sun Jan  6 12:00:30 2030",
  "2030-01-06T12:00:30",
  "2030-01-06T13:00:30+01:00",
])("%s is read in no local zone", (date) => {
  expect(statedWait(new Headers({ "retry-after": date }), false)).toBe(30_000);
  expect(parseRetryAfter(date)).toBe(30_000);
});

test("a year of two digits is at most 50 years ahead", () => {
  const yearOf = (digits) => new Date(parseHttpDate(`Monday, 01-Jun-${digits} 00:00:00 GMT`)).getUTCFullYear();
  expect([yearOf(80), yearOf(81)]).toEqual([2080, 1981]);
});

test.each([
  [{ "retry-after": "30", "x-ratelimit-reset": "90" }, 30_000],
  [{ "retry-after": "1", "retry-after-ms": "250" }, 250],
  [{ "x-ms-retry-after-ms": "250" }, 250],
  [{ "retry-after": "-1", "x-ratelimit-reset": "1.5" }, 1500],
  [{ "x-ratelimit-reset": `${NOW / 1000 + 30}` }, 30_000],
  [{ "x-ratelimit-reset": `${NOW + 30_000}` }, 30_000],
  [{ "x-ratelimit-reset": `${NOW / 1000 - 30}` }, 0],
  [{ "x-ratelimit-reset": "2030-01-06T12:00:30Z" }, 30_000],
  [{ "x-ratelimit-reset": `${NOW / 1000 - 3570}`, date: "Sun, 06 Jan 2030 11:00:00 GMT" }, 30_000],
  [{ "x-ratelimit-reset": `${NOW / 1000 + 1}`, "x-ratelimit-reset-after": "30" }, 30_000],
  [{ "x-rate-limit-reset": "30", "x-rate-limit-remaining": "0" }, 30_000],
  [{ "ratelimit-reset": "30" }, 30_000],
  [{ "reset-after": "30" }, 30_000],
  [{ ratelimit: "limit=9, remaining=0, reset=30" }, 30_000],
  [{ ratelimit: '"day";r=5;t=9000, "minute";r=0;t=30, "second";r=0;t=1' }, 30_000],
  [{ "x-ratelimit-reset-tokens": "1m30s", "x-ratelimit-remaining-tokens": "0" }, 90_000],
  [{ "x-ratelimit-reset": "3600", "x-ratelimit-remaining": "4990" }, undefined],
  [{ "x-ratelimit-reset": "soon" }, undefined],
])("a refusal with %j asks for %p ms", (headers, wait) => {
  expect(statedWait(new Headers(headers), true)).toBe(wait);
});

test("a quota's reset says nothing about another failure", () => {
  expect(statedWait(new Headers({ "x-ratelimit-reset": "30" }), false)).toBeUndefined();
});

test.each([
  [{ "x-ratelimit-remaining": "0" }, "", true],
  [{ "retry-after": "5" }, "", true],
  [{}, '{"reason":"userRateLimitExceeded"}', true],
  [{}, "You have exceeded a secondary rate limit", true],
  [{ "x-ratelimit-remaining": "7", "x-ratelimit-reset": "30" }, "Forbidden", false],
  [{}, "You may not edit rate limit rules", false],
  [{}, "Quota exceeded: 5 servers", false],
])("a 403 with %j and %p is a rate limit: %p", (headers, body, expected) => {
  expect(isRateLimit(new Response(null, { status: 403, headers }), body)).toBe(expected);
});

test.each([
  ['</a>; title="5\\" disk"; rel="next"', "/a"],
  ['</z>; title="\\", </y>; rel=next"; rel=prev, </a>; REL=Next', "/a"],
  ['</z>; title="\\\\", </a>; rel="last next"', "/a"],
  ["</z>; rel=prev; rel=next", undefined],
])("the next page of %s is %p", (link, target) => {
  expect(nextLink(new Headers({ link }))).toBe(target);
});

test.each([
  ["latin1", "ISO-8859-1"],
  ["latin1", '"windows-1252"'],
  ["utf16le", "utf-16"],
  ["utf8", "ISO-8859-1"],
  ["utf8", "no-such"],
])("%s that is labelled %s is read whole", (encoding, label) => {
  const headers = new Headers({ "content-type": `application/json; charset=${label}` });
  expect(decodeText(Buffer.from("Zürich", encoding), headers)).toBe("Zürich");
});
