import type { Change, Comparison } from "./compare/change.ts";
import { subjectOf } from "./compare/compare.ts";

/** Names and values come from other people's files, and must not steer a terminal. */
const printable = (line: string): string =>
  line.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

/** Changes as indented lines, under the resource or function that each belongs to. */
export function formatChanges(changes: readonly Change[]): string {
  const lines = Array.from(Map.groupBy(changes, subjectOf), ([subject, own]) => [
    `  ${subject}`,
    ...own.map(({ path, message }) => `    ${path && `${path}: `}${message}`),
  ]);
  return lines.flat().map(printable).join("\n");
}

const counted = (count: number): string => `${count} change${count === 1 ? "" : "s"}`;

/** A whole comparison for a person to read, ending in a count. */
export function formatComparison({ changes, uncompared }: Comparison): string {
  const part = (title: string, harms: Change["harms"]): string => {
    const own = changes.filter((change) => change.harms === harms);
    return own.length > 0 ? `${title}\n${formatChanges(own)}` : "";
  };
  const breaking = changes.filter((change) => change.breaking).length;
  return [
    part("Breaking, for configurations:", "configuration"),
    part("Breaking, for existing objects and states:", "state"),
    part("Not breaking:", undefined),
    uncompared.length > 0 && ["Not compared:", ...uncompared.map((gap) => `  ${printable(gap)}`)].join("\n"),
    changes.length === 0 ? "No changes." : `${counted(changes.length)}, ${breaking || "none"} breaking.`,
  ]
    .filter(Boolean)
    .join("\n\n");
}
