import type { Path } from "../../values/path.ts";
import { formatPath } from "../../values/path.ts";
import { type Description, type Entry, SECTIONS, type Section } from "../describe/description.ts";
import { type Change, type Comparison, type Finding, paired } from "./change.ts";
import { compareEntries } from "./entries.ts";

/** A first step in brackets, such as `(result)`, is a part of the entry and no attribute's name. */
function pathText(path: Path): string {
  const [first, ...rest] = path;
  if (typeof first !== "string" || !/^\(\w+\)$/.test(first)) return formatPath(path);
  return first + formatPath(["_", ...rest]).slice(1);
}

export const subjectOf = ({ section, name }: Pick<Change, "section" | "name">): string =>
  `${SECTIONS[section]} ${name}`.trim();

function removal(name: string, others: Readonly<Record<string, Entry>> = {}): Finding {
  const heir = Object.entries(others).find(([, { movesFrom }]) => movesFrom?.includes(name))?.[0];
  const message = heir ? `Removed. A moved block takes its objects to ${heir}.` : "Removed.";
  return { path: [], message, harms: "configuration" };
}

/** What `before` and `after` cannot both be asked, as sentences. */
function* gaps(before: Description, after: Description): Generator<string> {
  if (!before.complete || !after.complete) {
    const sides = before.complete ? "the new side has" : after.complete ? "the old side has" : "both sides have";
    yield `Allowed values, rules, defaults, variables, imports and what forces a replacement: ${sides} only what Terraform is told.`;
  }
  for (const [side, one, other] of [["old", before, after] as const, ["new", after, before] as const]) {
    for (const part of one.unknown ?? []) {
      const entries = Object.values(other.sections[part === "identity" ? "resource" : part] ?? {});
      if (!entries.some(({ identity }) => part !== "identity" || identity)) continue;
      const what = part === "identity" ? "Resource identities" : `Each ${SECTIONS[part]}`;
      yield `${what}: the ${side} side lists none, but the CLI that wrote it may leave them out.`;
    }
  }
}

/** What changes for users who go from `before` to `after`. It reports nothing that either side cannot know. */
export function compareDescriptions(before: Description, after: Description): Comparison {
  const unknown = new Set([...(before.unknown ?? []), ...(after.unknown ?? [])]);
  const known = { complete: before.complete && after.complete, identity: !unknown.has("identity") };
  const changes: Change[] = [];
  const uncompared = [...gaps(before, after)];
  const report = (section: Section, name: string, finding: Finding): void => {
    const { message, harms } = finding;
    const path = pathText(finding.path);
    if (finding.uncompared) uncompared.push(`${subjectOf({ section, name })}, ${path}: ${message}`);
    else changes.push({ section, name, path, message, breaking: harms !== undefined, ...(harms && { harms }) });
  };

  if (known.complete && before.address !== after.address) {
    const message = `The address was ${before.address}, and is now ${after.address}. States name the old one.`;
    report("provider", "", { path: [], message, harms: "state" });
  }
  for (const section of (Object.keys(SECTIONS) as Section[]).filter((one) => !unknown.has(one))) {
    for (const [name, was, is] of paired(before.sections[section], after.sections[section])) {
      if (!was) report(section, name, { path: [], message: "Added." });
      else if (!is) report(section, name, removal(name, after.sections[section]));
      else for (const finding of compareEntries(section, was, is, known)) report(section, name, finding);
    }
  }
  return { changes, uncompared };
}
