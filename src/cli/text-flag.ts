interface TextFlag {
  type: "string";
  requiresArg: true;
  describe: string;
  coerce(value: unknown): string;
}

/** A flag with one value. yargs would pass on a repeated flag as a list, and an unset shell variable as "". */
export function textFlag(name: string, describe: string): TextFlag {
  const coerce = (value: unknown): string => {
    if (typeof value === "string" && value.trim()) return value;
    throw new Error(`--${name} takes one value, as text that is not empty.`);
  };
  return { type: "string", requiresArg: true, describe, coerce };
}
