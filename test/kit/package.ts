import { cpSync, existsSync, rmSync, symlinkSync } from "node:fs";
import { devNull } from "node:os";
import { delimiter, join } from "node:path";
import { ROOT, spawn } from "./cli.ts";

/** With an empty cache, npm downloads Bun and TypeScript. */
export const INSTALL_TIMEOUT = 900_000;

/** A user's environment: nothing that this checkout installed is on PATH, and no npm script is running. */
const USER_ENV: Record<string, string | undefined> = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle)_/.test(name))),
  PATH: process.env.PATH?.split(delimiter)
    .filter((folder) => !folder.includes("node_modules"))
    .join(delimiter),
  CHECKPOINT_DISABLE: "1",
  TF_CLI_CONFIG_FILE: devNull,
  npm_config_local_prefix: undefined,
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
};

/** Runs a command as a user would, and gives its output. A failure is thrown with all that it printed. */
export async function must(cwd: string, command: string[], env = {}): Promise<string> {
  const { code, stdout, stderr } = await spawn(cwd, command, { ...USER_ENV, ...env });
  if (code !== 0) throw new Error(`${command.join(" ")} exited with ${code}:\n${stdout}\n${stderr}`);
  return `${stdout}${stderr}`;
}

/** Fills `folder` with the files of the working tree, committed or not, that git does not ignore. */
export async function copyWorkingTree(folder: string): Promise<string> {
  const listing = await must(ROOT, ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of listing.split("\0")) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  }
  return folder;
}

/** Runs `npm pack` on a copy of the working tree in `folder`, and gives the tarball's path. */
export async function pack(folder: string): Promise<string> {
  await copyWorkingTree(folder);
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  const name = await must(folder, ["npm", "pack", "--silent"]);
  rmSync(join(folder, "node_modules"));
  return join(folder, name.trim());
}
