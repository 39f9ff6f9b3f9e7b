import { chmod, mkdir, readFile, stat, unlink, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { t } from "terrabun";
import { digests, digestsOf, formatMode, mode, parseMode, path } from "./attributes.ts";
import { files } from "./provider.ts";

export const file = files.resource({
  name: "file",
  description: "A text file. Missing parent directories are made; an existing file is never overwritten on create.",
  schema: {
    path: path.requiresReplace(),
    content: t.string().describe("The file's text, in UTF-8."),
    mode: mode("0644"),
    ...digests,
  },
  create: ({ client, plan, checkpoint }) =>
    client.at(plan.path, async (target) => {
      await mkdir(dirname(target), { recursive: true });
      await writeFile(target, plan.content, { flag: "wx", mode: parseMode(plan.mode) });
      checkpoint({});
      // The umask may have narrowed the mode.
      await chmod(target, parseMode(plan.mode));
      return digestsOf(Buffer.from(plan.content));
    }),
  read: ({ client, state }) =>
    client.at(state.path, async (target) => {
      const [bytes, { mode }] = await Promise.all([readFile(target), stat(target)]);
      return { path: state.path, content: bytes.toString(), mode: formatMode(mode), ...digestsOf(bytes) };
    }),
  update: ({ client, plan, changes }) =>
    client.at(plan.path, async (target) => {
      if (changes.has("content")) {
        // The file may be read-only, and must never be more open than planned while it is written.
        await chmod(target, parseMode(plan.mode) | 0o200);
        await writeFile(target, plan.content);
      }
      await chmod(target, parseMode(plan.mode));
      return digestsOf(await readFile(target));
    }),
  delete: ({ client, state }) => client.at(state.path, unlink),
  import: "path",
});

export const fileSource = files.dataSource({
  name: "file",
  description: "Reads a text file.",
  schema: { path, content: t.string().computed().describe("The file's text."), ...digests },
  read: ({ client, config }) =>
    client.at(config.path, async (target) => {
      const bytes = await readFile(target);
      return { content: bytes.toString(), ...digestsOf(bytes) };
    }),
});
