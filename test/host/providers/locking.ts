/** A provider that adds lines to a file under a lock, and records where that lock was. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { defineProvider, t } from "terrabun";

const ADDRESS = "example.com/test/locking";
const KEY = "the list";

const locking = defineProvider({
  address: ADDRESS,
  schema: { tmpdir: t.string().optional() },
  configure({ config }) {
    if (config.tmpdir) process.env.TMPDIR = config.tmpdir;
  },
});

const { PLUGIN_UNIX_SOCKET_DIR, TMPDIR, TMP, TEMP } = process.env;

/** Every file that stands for this run's lock, wherever it might be. */
function lockFiles(): string[] {
  const name = `terrabun-lock-${Bun.SHA256.hash(JSON.stringify([process.ppid, ADDRESS, KEY]), "hex")}`;
  const directories = [PLUGIN_UNIX_SOCKET_DIR, TMPDIR, TMP, TEMP, "/tmp", process.env.TMPDIR];
  const paths = directories.flatMap((directory) => (directory ? join(directory, name) : []));
  return [...new Set(paths)].filter((path) => existsSync(path));
}

const line = locking.resource({
  name: "line",
  schema: { text: t.string(), lock_file: t.string().computed() },
  lock: () => KEY,
  async create({ plan }) {
    const before = readFileSync("list", "utf8");
    await Bun.sleep(30);
    writeFileSync("list", `${before}${plan.text}\n`);
    return { lock_file: lockFiles().join(" and ") };
  },
  read: ({ state }) => state,
  delete() {},
});

export default locking.module([line]);
