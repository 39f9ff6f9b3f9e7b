// A function must give the same result everywhere, so these never look at the disk and always use forward slashes.
import { posix } from "node:path";
import { ProviderError, rules, t } from "terrabun";
import { formatMode } from "./attributes.ts";
import { files } from "./provider.ts";

export const joinPath = files.function({
  name: "join_path",
  description: "Joins paths, and refuses a result outside the first one.",
  parameters: { base: t.string().describe("The directory to stay in.") },
  variadic: { parts: t.string().describe("What to add to it, in order.") },
  returns: t.string(),
  call({ args: { base, parts } }) {
    let below = ".";
    for (const [index, part] of parts.entries()) {
      below = posix.join(below, part);
      // With a path, Terraform points at that argument.
      if (below.split("/")[0] === "..")
        throw new ProviderError("It leads outside the base", { path: ["parts", index] });
    }
    return posix.join(base, below);
  },
});

export const globMatch = files.function({
  name: "glob_match",
  description: "Tells whether a path matches a glob pattern.",
  parameters: {
    pattern: t.string().describe("A glob, with `*`, `**`, `?`, `[a-z]` and `{a,b}`."),
    path: t.string().describe("The path to test."),
  },
  returns: t.bool(),
  call: ({ args }) => new Bun.Glob(args.pattern).match(args.path),
});

export const octalMode = files.function({
  name: "octal_mode",
  description: "Turns permissions as `ls -l` shows them into a `mode`.",
  parameters: {
    permissions: t
      .string()
      .check(rules.pattern(/^([r-][w-][x-]){3}$/, 'Must be nine characters, such as `"rw-r--r--"`.'))
      .describe("For the owner, the group and everyone else."),
  },
  returns: t.string(),
  call: ({ args }) => formatMode([...args.permissions].reduce((bits, flag) => bits * 2 + (flag === "-" ? 0 : 1), 0)),
});
