import { chmodSync, chownSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { temporaryDirectories } from "../../lifecycle/call/temporary-directories.ts";
import type { Gate } from "./gate.ts";

export interface Listener {
  readonly network: "unix" | "tcp";
  readonly address: string;
  /** Stops listening and removes the socket. It is synchronous, so it can run at exit. */
  close(): void;
}

/** The shortest limit on a socket's path among the systems that Bun runs on. */
const MAX_SOCKET_PATH = 103;

/** Listens where go-plugin would: on a Unix socket, or on loopback TCP under Windows. */
export function listen(gate: Gate): Listener {
  return process.platform === "win32" || process.env.TERRABUN_NETWORK === "tcp"
    ? listenOnLoopback(gate)
    : listenOnSocket(gate, process.env.PLUGIN_UNIX_SOCKET_GROUP);
}

/** For a server without certificates: whatever the environment says, only this user can connect, except on Windows. */
export const listenPrivately = (gate: Gate): Listener =>
  process.platform === "win32" ? listenOnLoopback(gate) : listenOnSocket(gate, undefined);

function listenOnLoopback({ options }: Gate): Listener {
  const { PLUGIN_MIN_PORT, PLUGIN_MAX_PORT } = process.env;
  const [min, max] = [Number(PLUGIN_MIN_PORT ?? 0), Number(PLUGIN_MAX_PORT ?? 0)];
  if (!(Number.isInteger(min) && Number.isInteger(max) && min >= 0 && min <= max && max <= 65_535)) {
    throw new Error(
      `PLUGIN_MIN_PORT (${PLUGIN_MIN_PORT}) and PLUGIN_MAX_PORT (${PLUGIN_MAX_PORT}) must be ports, the lower one first.`,
    );
  }
  for (let port = min; port <= max; port++) {
    try {
      const server = Bun.listen({ hostname: "127.0.0.1", port, exclusive: true, ...options });
      return { network: "tcp", address: `127.0.0.1:${server.port}`, close: () => server.stop() };
    } catch (error) {
      // Windows reserves ranges of ports, and refuses them as forbidden.
      if (!["EADDRINUSE", "EACCES"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    }
  }
  throw new Error(`No port from ${min} to ${max} is free on 127.0.0.1. Free one, or widen the range.`);
}

/** A new directory that only this user can enter, in the first place where a socket's path would work. */
function privateDirectory(): string {
  const failures: string[] = [];
  for (const { path, isChosen } of temporaryDirectories()) {
    const prefix = join(path, "plugin");
    if (Buffer.byteLength(`${prefix}XXXXXX/s`) > MAX_SOCKET_PATH) continue;
    // The handshake line cannot escape its separator.
    if (/[|\n]/.test(prefix)) continue;
    try {
      return mkdtempSync(prefix);
    } catch (error) {
      failures.push(`${path} (${(error as NodeJS.ErrnoException).code})`);
      if (isChosen) break;
    }
  }
  throw new Error(
    `Cannot make a socket in ${failures.join(" or ")}. Set PLUGIN_UNIX_SOCKET_DIR to a writable directory with a short path.`,
  );
}

function groupId(group: string): number {
  const entry = /^\d+$/.test(group)
    ? undefined
    : readFileSync("/etc/group", "utf8")
        .split("\n")
        .find((line) => line.startsWith(`${group}:`));
  const id = Number(entry?.split(":")[2] ?? group);
  if (!Number.isInteger(id))
    throw new Error(`PLUGIN_UNIX_SOCKET_GROUP names "${group}", which /etc/group lacks. Give its number instead.`);
  return id;
}

function listenOnSocket({ options }: Gate, group: string | undefined): Listener {
  const directory = privateDirectory();
  const address = `${directory}/s`;
  let server: Bun.SocketListener<unknown> | undefined;
  const close = (): void => {
    server?.stop();
    rmSync(directory, { recursive: true, force: true });
  };
  try {
    server = Bun.listen({ unix: address, ...options });
    chmodSync(address, group ? 0o660 : 0o600);
    if (group) {
      for (const path of [address, directory]) chownSync(path, -1, groupId(group));
      chmodSync(directory, 0o710);
    }
    return { network: "unix", address, close };
  } catch (error) {
    close();
    throw error;
  }
}
