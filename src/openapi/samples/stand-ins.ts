import { FORMATS } from "../../schema/define/formats.ts";
import type { Field, FieldType } from "../attributes/field.ts";

const UUID = "00000000-0000-4000-8000-000000000001";

const BY_FORMAT: readonly (readonly [RegExp, string])[] = [
  [/(?:^|_)e?mail$/, "user@example.com"],
  [/(?:^|_)ur[il]$/, "https://example.com"],
  [/(?:^|_)(?:host|hostname|domain)$/, "example.com"],
  [/^uuid$/, UUID],
  [/^date$/, "2030-01-31"],
  [/^byte$/, "ZXhhbXBsZQ=="],
];

/** Values to try where the document has no example, the most telling first. `at` tells elements apart. */
export function standIns(type: FieldType, { name, sensitive }: Field, at: number): unknown[] {
  switch (type.kind) {
    case "bool":
      return [at === 0];
    case "enum":
      return [...type.choices.slice(at), ...type.choices];
    case "timestamp":
    case "ip":
    case "cidr":
      return [type.format === "ipv6" ? "2001:db8::1" : FORMATS[type.kind].example];
    case "int":
    case "bigint":
    case "number": {
      const { minimum, maximum, above = minimum, below = maximum } = type.limits;
      return [
        1 + at,
        Math.ceil(above ?? 0) + at,
        Math.floor(below ?? 0) - at,
        ((above ?? 0) + (below ?? 0)) / 2,
        (above ?? 0) + 1,
        ...(type.choices ?? []),
      ];
    }
    case "string": {
      const { minLength = 0, maxLength = 64 } = type.limits;
      const known = [type.format ?? "", name].flatMap((hint) =>
        BY_FORMAT.filter(([form]) => form.test(hint)).map(([, value]) => value),
      );
      const words = [
        ...(sensitive ? ["Example-1-Secret"] : []),
        "example",
        "EXAMPLE",
        "/example",
        "1",
        "example.com",
        UUID,
      ];
      const sized = words.map((word) =>
        `${word}${at || ""}`.padEnd(Math.min(minLength, 200), word.at(-1)).slice(0, Math.max(maxLength, 1)),
      );
      return [...(at === 0 ? known : []), ...sized, ...(type.choices ?? [])];
    }
    default:
      return [];
  }
}
