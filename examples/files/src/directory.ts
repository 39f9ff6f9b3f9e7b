import { chmod, mkdir, readdir, rmdir, stat } from "node:fs/promises";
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
      await chmod(target, parseMode(plan.mode));
    }),
  read: ({ client, state }) =>
    client.at(state.path, async (target) => {
      const found = await stat(target);
      return found.isDirectory() ? { path: state.path, mode: formatMode(found.mode) } : null;
    }),
  update: ({ client, plan }) => client.at(plan.path, (target) => chmod(target, parseMode(plan.mode))),
  delete: ({ client, state }) => client.at(state.path, (target) => rmdir(target)),
  import: "path",
});

export const directorySource = files.dataSource({
  name: "directory",
  description: "Lists a directory.",
  schema: {
    path,
    entries: t
      .list(t.object({ name: t.string(), directory: t.bool().describe("Whether it is a directory itself.") }))
      .computed()
      .describe("What it holds, sorted by name."),
  },
  read: ({ client, config }) =>
    client.at(config.path, async (target) => {
      const found = await readdir(target, { withFileTypes: true });
      const entries = found.map((entry) => ({ name: entry.name, directory: entry.isDirectory() }));
      return { entries: entries.sort((a, b) => (a.name < b.name ? -1 : 1)) };
    }),
});
