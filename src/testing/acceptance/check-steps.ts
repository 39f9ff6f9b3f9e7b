import type { ApplyStep, ImportStep, Step } from "./options.ts";

const COMMON = [
  "name",
  "config",
  "variables",
  "provider",
  "requires",
  "before",
  "expectError",
  "expectWarnings",
  "expectState",
  "check",
] as const;
const APPLY: (keyof ApplyStep)[] = [
  ...COMMON,
  "planOnly",
  "args",
  "expectActions",
  "checkPlan",
  "expectOutputs",
  "expectNonEmptyPlan",
];
const IMPORT: (keyof ImportStep)[] = [...COMMON, "import", "id", "ignore"];

/** `bun test` checks no types, and a misspelt expectation would be a test that cannot fail. */
export function checkSteps(steps: readonly Step[]): void {
  if (!Array.isArray(steps) || steps.length === 0) throw new Error("An acceptance test needs at least one of `steps`.");
  if (steps[0].config === undefined) throw new Error("The first step needs a `config`.");
  for (const [index, step] of steps.entries()) {
    const [kind, known]: [string, string[]] = step.import === undefined ? ["A", APPLY] : ["An import", IMPORT];
    const stray = Object.keys(step).find((key) => !known.includes(key) && step[key] !== undefined);
    if (stray) throw new Error(`Step ${index + 1} has \`${stray}\`. ${kind} step takes: ${known.join(", ")}.`);
  }
}
