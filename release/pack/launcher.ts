import type { Libc } from "../targets.ts";

/** The builds in a zip that has a launcher. Terraform would run a name that starts like the provider's. */
export const BUILD_NAMES: Record<Libc, string> = { glibc: "provider-glibc", musl: "provider-musl" };

/** The folder of a zip that holds the bundled loader and libraries. */
export const LIBRARY_FOLDER = "lib";

/** Set to anything, it makes the launcher use the bundled loader whatever the system has. */
export const FORCE_BUNDLED = "TERRABUN_BUNDLED_LIBC";

interface LinuxNames {
  /** As in `/usr/lib/x86_64-linux-gnu`. */
  triplet: string;
  /** The paths of the system's loaders. */
  glibc: string;
  musl: string;
}

export const linuxNames = (target: string): LinuxNames =>
  target === "linux_arm64"
    ? { triplet: "aarch64-linux-gnu", glibc: "/lib/ld-linux-aarch64.so.1", musl: "/lib/ld-musl-aarch64.so.1" }
    : { triplet: "x86_64-linux-gnu", glibc: "/lib64/ld-linux-x86-64.so.2", musl: "/lib/ld-musl-x86_64.so.1" };

export const loaderName = (target: string): string => linuxNames(target).glibc.replace(/.*\//, "");

/**
 * The script that Terraform runs from a zip with both builds. It uses shell built-ins only, and `exec` keeps the process
 * that Terraform started. Both loaders exist on Alpine with gcompat and on Debian with musl, hence the last test.
 */
export function launcher(target: string): string {
  const { glibc, musl } = linuxNames(target);
  return `#!/bin/sh
# Starts the build of this provider that fits this system's C library.
case "$0" in */*) here="\${0%/*}" ;; *) here=. ;; esac
if [ -e ${musl} ] && { [ ! -e ${glibc} ] || [ -e /etc/alpine-release ]; }; then
  exec "$here/${BUILD_NAMES.musl}" "$@"
fi
exec "$here/${BUILD_NAMES.glibc}" "$@"
`;
}

/**
 * The script for a zip with a bundled loader. A system that has glibc and all of `libraries` keeps its own, with its
 * security fixes and name services. The loader alone proves nothing: gcompat and NixOS put a stand-in there.
 *
 * The library path is `$ORIGIN`, since the loader would split a real one at the colon of `localhost:8443`. It is an
 * argument rather than `LD_LIBRARY_PATH`, which child processes would inherit.
 */
export function bundledLauncher(target: string, libraries: readonly string[]): string {
  const { triplet, glibc, musl } = linuxNames(target);
  const hasAll = libraries.map((name) => `[ -e "$terrabun_lib/${name}" ]`).join(" &&\n      ");
  return `#!/bin/sh
# Starts this provider on the system's glibc, or else on the copy in ${LIBRARY_FOLDER}/.
case "$0" in /*) terrabun_self="$0" ;; *) terrabun_self="$PWD/$0" ;; esac
terrabun_here="\${terrabun_self%/*}"
if [ -z "$${FORCE_BUNDLED}" ] && [ -e ${glibc} ] && [ ! -e ${musl} ]; then
  for terrabun_lib in /lib/${triplet} /lib64 /usr/lib64 /usr/lib; do
    if ${hasAll}; then
      exec "$terrabun_here/${BUILD_NAMES.glibc}" "$@"
    fi
  done
fi
exec "$terrabun_here/${LIBRARY_FOLDER}/${loaderName(target)}" --inhibit-cache --library-path '$ORIGIN/${LIBRARY_FOLDER}' \\
  --argv0 "$terrabun_self" "$terrabun_here/${BUILD_NAMES.glibc}" "$@"
`;
}
