import { chmod, mkdir, readdir, rmdir } from "node:fs/promises";
import { dirname } from "node:path";
import { t } from "terrabun";
import { formatMode, mode, parseMode, path } from "./attributes.ts";
import { files } from "./provider.ts";

export const directory = files.resource({
  name: "directory",
  description: "A directory. Destroying it fails while anything is left in it.",
  schema: { path: path.requiresReplace(), mode: mode("0755") },
  create: ({ client, plan, checkpoint }) =>
    client.at(plan.path, async (target) => {
      await mkdir(dirname(target), { recursive: true });
      await mkdir(target, { mode: parseMode(plan.mode) });
      checkpoint({});
      // The umask may have narrowed the mode.
      await chmod(target, parseMode(plan.mode));
    }),
  read: ({ client, state }) =>
    client.existing("directory", state.path, async (_, stats) => ({ path: state.path, mode: formatMode(stats.mode) })),
  update: ({ client, plan }) =>
    client.existing("directory", plan.path, (target) => chmod(target, parseMode(plan.mode))),
  delete: ({ client, state }) => client.existing("directory", state.path, (target) => rmdir(target)),
  import: "path",
});

const entry = t.object({
  name: t.string().describe("Its name, without the directory's path."),
  directory: t.bool().describe("Whether it is a directory itself."),
});

export const directorySource = files.dataSource({
  name: "directory",
  description: "Lists a directory.",
  schema: { path, entries: t.list(entry).computed().describe("What it holds, sorted by name.") },
  read: ({ client, config }) =>
    client.at(config.path, async (target) => {
      const found = await readdir(target, { withFileTypes: true });
      const entries = found.map((item) => ({ name: item.name, directory: item.isDirectory() }));
      return { entries: entries.sort((a, b) => (a.name < b.name ? -1 : 1)) };
    }),
});
