import type { CommandModule } from "yargs";

// biome-ignore lint/suspicious/noExplicitAny: each command has flags of its own, and yargs is invariant in them.
type Command = CommandModule<object, any>;

/** In the order of `--help`. Each is imported on demand, so that none waits for another's libraries. */
export const COMMANDS: Readonly<Record<string, () => Promise<Command>>> = {
  new: async () => (await import("./commands/new.ts")).create,
  generate: async () => (await import("./commands/generate.ts")).generate,
  build: async () => (await import("./commands/build.ts")).build,
  dev: async () => (await import("./commands/dev.ts")).dev,
  docs: async () => (await import("./commands/docs.ts")).docs,
  diff: async () => (await import("./commands/diff.ts")).diff,
  release: async () => (await import("./commands/release.ts")).release,
  verify: async () => (await import("./commands/verify.ts")).verify,
  publish: async () => (await import("./commands/publish.ts")).publish,
};

export const isCommand = (name: string): boolean => Object.hasOwn(COMMANDS, name);
