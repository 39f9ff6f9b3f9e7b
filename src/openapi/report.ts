/** What the generator says that it did. */
import { operationsOf } from "./infer/model.ts";
import type { Inferred } from "./infer/provider.ts";

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** The document's text must not steer a terminal, or pass for another line. */
const printable = (line: string): string =>
  line.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);

export function summaryOf({ resources, lookups, leftOut }: Inferred): string {
  const made = `${counted(resources.length, "resource")} and ${counted(resources.length + lookups.length, "data source")}`;
  return `${made}, with ${counted(leftOut.size, "operation")} left out`;
}

export function reportOf(inferred: Inferred): string {
  const { name, resources, lookups, leftOut, connection } = inferred;
  const sections = [...resources, ...lookups].map((thing, at) => [
    `${at < resources.length ? "resource" : "data source"} ${name}_${thing.name}`,
    ...operationsOf(thing).map(([role, { label }]) => `  ${role.padEnd(6)}  ${label}`),
    ...thing.guesses.lines.map((line) => `  guess   ${line}`),
  ]);
  const reasons = Array.from(
    Map.groupBy(leftOut, ([, why]) => why),
    ([why, left]) => [`Left out, since ${why}:`, ...left.map(([label]) => `  ${label}`)],
  );
  const all = [...sections, ...reasons, connection.notes].filter(({ length }) => length > 0);
  return all.map((lines) => `${lines.map(printable).join("\n")}\n`).join("\n");
}
