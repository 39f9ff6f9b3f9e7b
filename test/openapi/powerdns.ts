/** A real PowerDNS on loopback, as Debian's pdns-server and pdns-backend-sqlite3 install it. */
import { Database } from "bun:sqlite";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

const PROGRAM = Bun.which("pdns_server", { PATH: `${process.env.PATH}:/usr/sbin` });
const SCHEMA = "/usr/share/pdns-backend-sqlite3/schema/schema.sqlite3.sql";

export const hasPowerDns = PROGRAM !== null && existsSync(SCHEMA);

export const API_KEY = "open-sesame";

function freePort() {
  using listener = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data() {} } });
  return listener.port;
}

export async function startPowerDns(folder) {
  const database = join(folder, "pdns.db");
  const empty = new Database(database);
  empty.exec(readFileSync(SCHEMA, "utf8"));
  empty.close();
  const port = freePort();
  const flags = {
    launch: "gsqlite3",
    "gsqlite3-database": database,
    "gsqlite3-dnssec": "yes",
    api: "yes",
    "api-key": API_KEY,
    webserver: "yes",
    "webserver-address": "127.0.0.1",
    "webserver-port": port,
    "webserver-allow-from": "127.0.0.1",
    "local-address": "127.0.0.1",
    "local-port": freePort(),
    "query-local-address": "127.0.0.1",
    // Otherwise it asks an outside zone whether its version is safe.
    "security-poll-suffix": "",
    "socket-dir": folder,
  };
  const args = Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
  const child = Bun.spawn([PROGRAM, "--no-config", "--disable-syslog", ...args], {
    stdout: "ignore",
    stderr: Bun.file(join(folder, "log")),
  });
  const url = `http://127.0.0.1:${port}`;
  const request = (path, init) =>
    fetch(url + path, { ...init, headers: { "x-api-key": API_KEY, accept: "application/json" } });
  const stop = async () => {
    child.kill();
    await child.exited;
  };
  while (!(await request("/api/docs").catch(() => undefined))?.ok) {
    if (child.exitCode !== null)
      throw new Error(`PowerDNS did not start:\n${readFileSync(join(folder, "log"), "utf8")}`);
    await Bun.sleep(50);
  }
  return { url, request, stop };
}
