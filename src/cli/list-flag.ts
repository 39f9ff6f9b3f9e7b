interface ListFlag {
  type: "string";
  array: true;
  requiresArg: true;
  describe: string;
  coerce(value: unknown): string[];
}

/** A flag with any number of values, which may be repeated. */
export function listFlag(name: string, describe: string): ListFlag {
  const coerce = (value: unknown): string[] => {
    const values: unknown[] = [value].flat();
    if (values.every((one): one is string => typeof one === "string" && one.trim() !== "")) return values;
    throw new Error(`--${name} takes text that is not empty.`);
  };
  return { type: "string", array: true, requiresArg: true, describe, coerce };
}
