import { mkdir, readdir, readFile, unlink, writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import { ProviderError } from "terrabun";
import { path } from "./attributes.ts";
import { codeOf, replaceFile } from "./disk.ts";
import { files } from "./provider.ts";

/** No separator, so a name stays in the directory; no capitals, since some file systems ignore case. */
const WORKSPACE = /^[a-z\d][a-z\d._-]{0,199}$/;

function fileOf(directory: string, workspace: string, extension: "tfstate" | "lock"): string {
  if (WORKSPACE.test(workspace)) return join(directory, `${workspace}.${extension}`);
  throw new ProviderError(`${JSON.stringify(workspace)} cannot name a workspace here`, {
    detail: "Use up to 200 lower-case letters, digits, dots, dashes and underscores, starting with a letter or digit.",
    code: "invalid_argument",
  });
}

/** State holds secrets, so only its owner may see it. */
const makeParent = (target: string): Promise<unknown> => mkdir(dirname(target), { recursive: true, mode: 0o700 });

export const stateStore = files.stateStore({
  name: "directory",
  description: "Keeps each workspace's state in `<path>/<workspace>.tfstate`, with atomic writes and locking.",
  schema: { path },

  // A missing file is a `not_found` error, which means "no state yet" here and "done" in `delete`.
  read: ({ client, config, workspace }) =>
    client.at(fileOf(config.path, workspace, "tfstate"), (target) => readFile(target)),
  write: ({ client, config, workspace, state }) =>
    client.at(fileOf(config.path, workspace, "tfstate"), async (target) => {
      await makeParent(target);
      await replaceFile(target, state, 0o600);
    }),
  delete: ({ client, config, workspace }) => client.at(fileOf(config.path, workspace, "tfstate"), unlink),
  list: ({ client, config }) =>
    client.at(config.path, async (target) => {
      const names = await readdir(target).catch((error: unknown) => {
        if (codeOf(error) !== "ENOENT") throw error;
        return [];
      });
      const workspaces = names.map((name) => /^(.+)\.tfstate$/.exec(name)?.[1] ?? "");
      return workspaces.filter((name) => WORKSPACE.test(name)).sort();
    }),

  lock: ({ client, config, workspace, operation }) =>
    client.at(fileOf(config.path, workspace, "lock"), async (target) => {
      const id = crypto.randomUUID();
      await makeParent(target);
      try {
        // Of all who race to create a file with "wx", exactly one succeeds.
        await writeFile(target, `${id} (${operation} on ${hostname()}, ${new Date().toISOString()})`, { flag: "wx" });
        return id;
      } catch (error) {
        if (codeOf(error) !== "EEXIST") throw error;
        const holder = await readFile(target, "utf8").catch(() => "");
        throw new ProviderError(`The workspace ${workspace} is locked`, {
          detail: `Held by ${holder || "another run"}. If that run has ended, remove ${target}.`,
          code: "failed_precondition",
        });
      }
    }),
  unlock: ({ client, config, workspace, lockId }) =>
    client.at(fileOf(config.path, workspace, "lock"), async (target) => {
      const holder = await readFile(target, "utf8");
      if (holder.split(" ")[0] === lockId) return unlink(target);
      throw new ProviderError("Another run holds the lock", {
        detail: `Held by ${holder}.`,
        code: "permission_denied",
      });
    }),
});
