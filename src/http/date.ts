/** Reads the dates of headers. `Date.parse` alone would take one without a zone for local time. */

/** `Sun Nov  6 08:49:37 1994` */
const ASCTIME = /^[a-z]{3} [a-z]{3} +\d\d? [\d:]{8} \d{4}$/i;
/** `Sunday, 06-Nov-94 08:49:37 GMT` */
const RFC_850 = /^[a-z]+, (\d\d)-([a-z]{3})-(\d\d) ([\d:]{8}) GMT$/i;
/** `1994-11-06T08:49:37` */
const ISO_WITHOUT_ZONE = /^\d{4}-\d\d-\d\d[T ][\d:.]+$/;

/** RFC 9110: a year that would lie over 50 years ahead is one in the past. */
function fullYear(lastDigits: number): number {
  const latest = new Date().getUTCFullYear() + 50;
  return latest - ((latest - lastDigits) % 100);
}

function unambiguous(text: string): string {
  if (ASCTIME.test(text)) return `${text} GMT`;
  if (ISO_WITHOUT_ZONE.test(text)) return `${text.replace(" ", "T")}Z`;
  const [, day, month, year, time] = RFC_850.exec(text) ?? [];
  if (year === undefined) return text;
  return `${day} ${month} ${fullYear(Number(year))} ${time} GMT`;
}

/** Milliseconds since 1970, or `undefined` if the text is no date. */
export function parseHttpDate(text: string): number | undefined {
  // `Date.parse` finds a date even in "-1".
  if (!/\d\d:\d\d|\d{4}-\d\d-\d\d/.test(text)) return undefined;
  const time = Date.parse(unambiguous(text.trim()));
  return Number.isNaN(time) ? undefined : time;
}
