/** A step's `args` are for its plan. These say which of them the commands after it get. */
import type { Terraform } from "../terraform/find.ts";

/** Each flag's name with its words: one, or two where the value stands apart. */
function flagsOf(args: readonly string[]): { name: string; words: string[] }[] {
  const flags: { name: string; words: string[] }[] = [];
  for (const word of args) {
    const name = /^--?([\w-]+)/.exec(word)?.[1];
    if (name) flags.push({ name, words: [word] });
    else flags.at(-1)?.words.push(word);
  }
  return flags;
}

const select = (args: readonly string[], keep: (name: string) => boolean): string[] =>
  flagsOf(args).flatMap(({ name, words }) => (keep(name) ? words : []));

/** These ask for something to happen once. */
const ONCE = ["replace", "invoke", "generate-config-out"];

export const forNextPlan = (args: readonly string[]): string[] => select(args, (name) => !ONCE.includes(name));

/** A saved plan does not record these. */
const NOT_SAVED = ["parallelism", "lock", "lock-timeout", "state", "state-out", "backup", "allow-deferral"];

/** Nor does it record ephemeral variables. A release that has none refuses any variable beside a saved plan. */
export function forApply(args: readonly string[], terraform: Terraform): string[] {
  const variables = terraform.satisfies({ terraform: ">=1.10", opentofu: ">=1.11" }) ? ["var", "var-file"] : [];
  return select(args, (name) => NOT_SAVED.includes(name) || variables.includes(name));
}
