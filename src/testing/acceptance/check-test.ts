import type { Acceptance } from "./options.ts";

const COMMON = "name config variables provider requires before expectError expectWarnings expectState check";
const KEYS = {
  "A step": `${COMMON} planOnly args expectActions checkPlan expectOutputs expectNonEmptyPlan`,
  "An import step": `${COMMON} import id ignore`,
  "An acceptance test": "provider protocol env cliConfig terraform sharedConfig preCheck steps checkDestroy",
};

function checkKeys(subject: string, kind: keyof typeof KEYS, given: object): void {
  const known = KEYS[kind].split(" ");
  const [stray] = Object.entries(given).find(([key, value]) => !known.includes(key) && value !== undefined) ?? [];
  if (stray) throw new Error(`${subject} has \`${stray}\`. ${kind} takes: ${known.join(", ")}.`);
}

/** `bun test` checks no types, and a misspelt expectation would be a test that cannot fail. */
export function checkTest(test: Acceptance): void {
  checkKeys("The test", "An acceptance test", test);
  if (test.steps?.[0]?.config === undefined)
    throw new Error("An acceptance test needs `steps`, the first with a `config`.");
  for (const [index, step] of test.steps.entries()) {
    checkKeys(`Step ${index + 1}`, step.import === undefined ? "A step" : "An import step", step);
  }
}
