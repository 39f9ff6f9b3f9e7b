import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loaderOf } from "../../release/binary/elf.ts";
import { cli } from "../support/cli.ts";
import { run } from "./commands.ts";

const busybox = Bun.which("busybox");
const UNSHARE = ["unshare", "--map-root-user", "--mount", "--net", "--pid", "--fork", "--kill-child", "--mount-proc"];

/** What this machine lacks to run the CLI in a root with no C library, if anything. */
export function lackForBareRoot(): string | undefined {
  if (process.platform !== "linux") return "Linux";
  if (!busybox || loaderOf(readFileSync(busybox))) return "a static busybox";
  if (loaderOf(readFileSync(cli.path))) return "a static Terraform";
  return Bun.which("unshare") && Bun.spawnSync([...UNSHARE, "true"]).success ? undefined : "user namespaces";
}

/**
 * Runs `script` in `root`, to which this adds only busybox and the CLI, as `terraform`. It has a network of its own,
 * with nothing but loopback.
 */
export function runInBareRoot(root, script, env = {}) {
  for (const folder of ["bin", "dev", "proc", "tmp"]) mkdirSync(join(root, folder));
  copyFileSync(busybox, join(root, "bin/busybox"));
  copyFileSync(cli.path, join(root, "bin/terraform"));
  symlinkSync("busybox", join(root, "bin/sh"));
  symlinkSync("/proc/self/fd", join(root, "dev/fd"));
  for (const device of ["null", "urandom"]) writeFileSync(join(root, "dev", device), "");
  const enter = `ip link set lo up && mount -t proc proc proc && mount --bind /dev/null dev/null &&
    mount --bind /dev/urandom dev/urandom && PATH=/bin TMPDIR=/tmp HOME=/tmp exec chroot . /bin/sh -ec "$0"`;
  const inBusybox = enter.replace(/\b(?:ip|mount|chroot) /g, "bin/busybox $&");
  return run([...UNSHARE, "sh", "-c", inBusybox, script], { cwd: root, env: { CHECKPOINT_DISABLE: "1", ...env } });
}
