/** The rules about which members of an object are set. A new one breaks only if it refuses what was allowed. */
import type { Relation, Shape } from "../describe/description.ts";
import { type Finding, listed } from "./change.ts";

/** Every combination of this many members is tried. With more, a new rule is taken to break. */
const MAX_MEMBERS = 16;

const isSymmetric = ({ rule }: Relation): boolean => rule === "exactlyOneOf" || rule === "atLeastOneOf";

function holds({ rule, names }: Relation, set: ReadonlySet<string>): boolean {
  const [self = "", ...others] = names;
  if (rule === "conflictsWith") return !set.has(self) || others.every((name) => name === self || !set.has(name));
  if (rule === "alsoRequires") return !set.has(self) || others.every((name) => set.has(name));
  const count = set.intersection(new Set(names)).size;
  return rule === "exactlyOneOf" ? count === 1 : count > 0;
}

function sentence(relation: Relation): string {
  const { rule, names } = relation;
  if (isSymmetric(relation)) {
    return `${rule === "exactlyOneOf" ? "exactly" : "at least"} one of ${[...new Set(names)].sort().join(", ")} is set`;
  }
  return `${names[0]} ${rule === "conflictsWith" ? "conflicts with" : "needs"} ${listed(names.slice(1).sort())}`;
}

/** Whether configurations for `parent` always, never or only sometimes set the member. */
function wasSet(parent: Shape, name: string): "always" | "never" | "sometimes" {
  let [shape, always] = [parent, true];
  for (const step of name.split(".")) {
    const member = Object.hasOwn(shape.members ?? {}, step) ? shape.members?.[step] : undefined;
    if (!member || member.presence === "read-only") return "never";
    always &&= member.presence === "required";
    shape = member;
  }
  return always ? "always" : "sometimes";
}

function refusesMore(before: Shape, relation: Relation): boolean {
  const related = (before.relations ?? []).filter(({ names }) => names.some((name) => relation.names.includes(name)));
  const names = [...new Set([relation, ...related].flatMap((one) => one.names))];
  const { always = [], sometimes = [] } = Object.groupBy(names, (name) => wasSet(before, name));
  const refuses = (chosen: readonly string[]): boolean => {
    const set = new Set([...always, ...chosen]);
    return related.every((old) => holds(old, set)) && !holds(relation, set);
  };
  // A union may be large, and needs only each member tried alone.
  const isUnion = related.some((old) => old.rule === "exactlyOneOf" && sometimes.every((n) => old.names.includes(n)));
  if (isUnion) return refuses([]) || sometimes.some((name) => refuses([name]));
  if (sometimes.length > MAX_MEMBERS) return true;
  for (let bits = 0; bits < 2 ** sometimes.length; bits++) {
    if (refuses(sometimes.filter((_, index) => bits & (1 << index)))) return true;
  }
  return false;
}

export function* compareRelations(before: Shape, after: Shape): Generator<Omit<Finding, "path">> {
  const bySentence = ({ relations = [] }: Shape): Map<string, Relation> =>
    new Map(relations.map((relation) => [sentence(relation), relation]));
  const [old, now] = [bySentence(before), bySentence(after)];
  const added = [...now].filter(([text]) => !old.has(text));
  for (const [text, relation] of added) {
    yield { message: `A new rule: ${text}.`, harms: refusesMore(before, relation) ? "configuration" : undefined };
  }
  for (const [text, { rule, names }] of old) {
    const reworded = added.some(([, other]) => other.rule === rule && other.names.some((one) => names.includes(one)));
    if (!now.has(text) && !reworded) yield { message: `A rule is gone: ${text}.` };
  }
}
