import { alike } from "../../schema/compare/compare.ts";
import { MEANING } from "../../schema/compare/comparison.ts";
import { defaultOf } from "../../schema/convert/from-plain.ts";
import { showPath } from "../../schema/convert/show.ts";
import { expression } from "../../schema/convert/to-hcl.ts";
import { isZero } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { equal } from "../../values/equal.ts";
import { formatPath, type Path } from "../../values/path.ts";
import { childAt, childrenOf, isList, isNull, sameShape, type Value } from "../../values/value.ts";
import { messageOf, section } from "../failure.ts";
import { Rejected } from "../tester/connection.ts";

/** Something that the check found wrong. */
export interface Fault {
  /** The same wherever this fault shows, so that it is reported once and stays itself while it is shrunk. */
  readonly signature: string;
  readonly text: string;
  /** For a fault in an update: the signatures under which the same fault shows without one. */
  readonly unless?: readonly string[];
  /** An object was left behind. Going on would leave more. */
  readonly fatal?: boolean;
}

export interface Difference {
  readonly attribute: Attribute;
  readonly path: Path;
  readonly expected: Value;
  readonly found: Value;
}

/** The innermost places where two values differ in more than spelling. */
export function* differences(
  attribute: Attribute,
  expected: Value,
  found: Value,
  path: Path = [],
): Generator<Difference> {
  if (attribute.spec.internal || attribute.writeOnly || alike(attribute, expected, found, MEANING)) return;
  const other = inOrderOf(attribute, expected, found);
  const paired = sameShape(expected, other) && attribute.kind !== "set" && attribute.kind !== "dynamic";
  const inner = Array.from(childrenOf(paired ? expected : null)).flatMap(([key, child]) => [
    ...differences(childOf(attribute, key) ?? attribute, child, childAt(other, key) ?? null, [...path, key]),
  ]);
  yield* inner.length > 0 ? inner : [{ attribute, path, expected, found }];
}

/** Lines up keyed elements, whose order is no difference. */
function inOrderOf({ spec: { key } }: Attribute, expected: Value, found: Value): Value {
  if (key === undefined || !isList(expected) || !isList(found)) return found;
  const positions = new Map(expected.map((item, index) => [String(childAt(item, key)), index]));
  const position = (item: Value): number => positions.get(String(childAt(item, key))) ?? expected.length;
  return found.toSorted((a, b) => position(a) - position(b));
}

const KINDS = {
  diff: {
    title: (name: string) => `Perpetual diff in ${name}`,
    sides: "- applied, + what the next plan sees",
    advice:
      "Send the value to the API, and have `read` return it. If the API only respells it, add .equivalent(); if it reorders it, use t.set() or .keyedBy().",
  },
  update: {
    title: (name: string) => `An update did nothing to ${name}`,
    sides: "- applied, + still in the API",
    advice:
      "Have `update` send it, also when it is unset or empty. If the API cannot change it, add .requiresReplace().",
  },
  import: {
    title: (name: string) => `An import loses ${name}`,
    sides: "- applied, + imported",
    advice:
      "Have `read` take it from the API, not from `state`. If the API never returns it, add .unreadable(), or name it in `ignoreOnImport`.",
  },
  listed: {
    title: (name: string) => `\`readAll\` and \`read\` disagree on ${name}`,
    sides: "- read, + readAll",
    advice: "Have `readAll` yield whole objects. If the API's list has only summaries, remove `readAll`.",
  },
  erased: {
    title: (name: string) => `A read erases ${name}`,
    sides: "- applied, + after the next refresh",
    advice:
      "Have `read` return it. If the API tells it only once, add .unreadable(). If it is meant to go, name it in `transient`.",
  },
};

export function valueFault(root: Attribute, kind: keyof typeof KINDS, difference: Difference): Fault {
  const { attribute, path, expected, found } = difference;
  const { title, sides, advice } = KINDS[kind];
  const name = showPath(root, path);
  const signature = (of: keyof typeof KINDS): string => `${of} ${formatPath(attribute.path)}`;
  const diff = `- ${name} = ${expression(attribute, expected)}\n+ ${name} = ${expression(attribute, found)}`;
  return {
    signature: signature(kind),
    ...(kind === "update" && { unless: [signature("diff"), signature("import")] }),
    text: `${section(`${title(name)} (${sides}):`, diff)}\n\n${[advice, hint(kind, difference)].filter(Boolean).join(" ")}`,
  };
}

/** The modifier or option that a difference of this shape calls for, if any. */
function hint(kind: keyof typeof KINDS, { attribute, expected, found }: Difference): string | false {
  if (kind !== "diff" && kind !== "update") return false;
  const { spec, omits } = attribute;
  const [wasDefault, isDefault] = [expected, found].map(
    (value) => spec.default && equal(attribute.type, value, defaultOf(attribute)),
  );
  if (!omits && wasDefault && isZero(attribute, found))
    return 'If the API leaves out what is at its default, set `omits: "defaults"`.';
  if (!omits && isZero(attribute, expected) && !isNull(expected))
    return 'If the API leaves out false and 0, set `omits: "zeros"`.';
  return (isNull(found) || Boolean(isDefault)) && "If the API never returns it, add .unreadable().";
}

export function thrownFault(thrown: unknown): Fault {
  const text = messageOf(thrown);
  const said = thrown instanceof Rejected ? `${thrown.operation} ${thrown.errors[0]?.summary}` : text;
  // Each object has an id of its own, which a message may quote.
  return { signature: said.replace(/[\w-]*\d[\w-]*/g, "#"), text };
}
