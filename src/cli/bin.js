#!/usr/bin/env node
// The `terrabun` command. Node may be what starts it, so it is plain JavaScript that finds Bun and hands over.
import { spawn, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const MINIMUM = "1.4.5";

/** @type {(version: string) => boolean} */
const isRecent = (version) => version.split("-")[0].localeCompare(MINIMUM, "en", { numeric: true }) >= 0;

/** @type {(message: string) => never} */
function refuse(message) {
  console.error(`terrabun: ${message}\nRun \`npm install --save-dev bun@latest\` in your project, or \`bun upgrade\`.`);
  process.exit(1);
}

/** The Bun that is installed beside this package, if any, then the one on PATH. @returns {string[]} */
function candidates() {
  try {
    const root = dirname(createRequire(import.meta.url).resolve("bun/package.json"));
    // If the package's install script was not allowed to run, the program is still in its platform's package.
    const platform = `bun-${process.platform.replace("win32", "windows")}-${process.arch.replace("arm64", "aarch64")}`;
    const program = process.platform === "win32" ? "bun.exe" : "bun";
    const unpacked = ["", "-musl"].map((libc) => join(root, "../@oven", platform + libc, "bin", program));
    return [...[join(root, "bin/bun.exe"), ...unpacked].filter((path) => existsSync(path)), "bun"];
  } catch {
    return ["bun"];
  }
}

/** @returns {{ path: string, version: string }} */
function findBun() {
  if (process.versions.bun) return { path: process.execPath, version: process.versions.bun };
  for (const path of candidates()) {
    const { status, stdout } = spawnSync(path, ["--version"], { encoding: "utf8" });
    if (status === 0) return { path, version: stdout.trim() };
  }
  return refuse(`Bun ${MINIMUM} or later is needed, and none was found.`);
}

const bun = findBun();
if (!isRecent(bun.version)) {
  refuse(
    `Bun ${bun.version} is too old: Terraform cannot connect to a provider built with it. ${MINIMUM} or later is needed.`,
  );
}

const main = new URL("main.ts", import.meta.url);
if (process.versions.bun) {
  await import(main.href);
} else {
  // Where there is no node_modules, Bun would fetch whatever a module imports from npm, and run it.
  const args = ["--no-install", fileURLToPath(main), ...process.argv.slice(2)];
  const child = spawn(bun.path, args, { stdio: "inherit" });
  // Ctrl-C reaches the child from the terminal; passing it on as well would count as a second one.
  process.on("SIGINT", () => process.stdin.isTTY || child.kill("SIGINT"));
  for (const signal of ["SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
  child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
}
