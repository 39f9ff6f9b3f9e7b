/** Kinds of text with more than one spelling for a value. */

export type Format = keyof typeof FORMATS;

const TIMESTAMP = /^(\d{4}-\d\d-\d\d)T([01]\d|2[0-3]):([0-5]\d):([0-5]\d|60)(\.\d+)?(Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/;

function timestamp(text: string): string | undefined {
  const [, date, hour, minute, second, fraction = "", zone] = TIMESTAMP.exec(text.toUpperCase()) ?? [];
  // `Date` would take the 30th of February for a day in March.
  if (!date || new Date(`${date}T00:00Z`).toJSON()?.slice(0, 10) !== date) return undefined;
  return Date.parse(`${date}T${hour}:${minute}${zone}`) / 1000 + Number(second) + fraction.replace(/\.?0*$/, "");
}

const NANOSECONDS: Record<string, number> = { ns: 1, us: 1e3, µs: 1e3, ms: 1e6, s: 1e9, m: 6e10, h: 3.6e12 };

/** A duration as Go and Terraform write it, such as `1h30m`, in nanoseconds. */
export function nanoseconds(text: string): number | undefined {
  const parts = [...text.matchAll(/(\d+(?:\.\d*)?|\.\d+)(ns|us|µs|ms|s|m|h)/gy)];
  if (parts.length === 0 || parts.map(([part]) => part).join("") !== text) return undefined;
  return parts.reduce((sum, [, amount, unit = ""]) => sum + Math.round(Number(amount) * (NANOSECONDS[unit] ?? 0)), 0);
}

const IPV4 = /^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!$)|$)){4}$/;

function ip(text: string): string | undefined {
  if (IPV4.test(text)) return text;
  return /^[\da-f:.]+$/i.test(text) ? URL.parse(`http://[${text}]`)?.hostname : undefined;
}

function cidr(text: string): string | undefined {
  const [, address = "", bits] = /^(.*)\/(0|[1-9]\d{0,2})$/.exec(text) ?? [];
  const canonical = ip(address);
  return canonical && Number(bits) <= (IPV4.test(address) ? 32 : 128) ? `${canonical}/${bits}` : undefined;
}

/** `canonical` gives text that all spellings of a value share, or `undefined` for one that is invalid. */
export const FORMATS = {
  timestamp: { canonical: timestamp, what: "an RFC 3339 timestamp", example: "2030-01-31T09:30:00Z" },
  duration: {
    canonical: (text: string) => nanoseconds(text === "0" ? "0s" : text)?.toString(),
    what: "a duration",
    example: "1h30m",
  },
  ip: { canonical: ip, what: "an IPv4 or IPv6 address", example: "192.0.2.1" },
  cidr: { canonical: cidr, what: "an address range in CIDR notation", example: "192.0.2.0/24" },
};
