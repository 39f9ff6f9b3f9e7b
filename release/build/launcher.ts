import type { Libc, Target } from "../targets.ts";

/** The two builds in a zip for both C libraries. Terraform would run a name that starts like the provider's. */
export const BUILD_NAMES: Record<Libc, string> = { glibc: "provider-glibc", musl: "provider-musl" };

/**
 * The script that Terraform runs from such a zip. It uses shell built-ins only, and `exec` keeps the process
 * that Terraform started. Both loaders exist on Alpine with gcompat and on Debian with musl, hence the last test.
 */
export function launcher(target: Target): string {
  const [glibc, musl] =
    target === "linux_arm64"
      ? ["/lib/ld-linux-aarch64.so.1", "/lib/ld-musl-aarch64.so.1"]
      : ["/lib64/ld-linux-x86-64.so.2", "/lib/ld-musl-x86_64.so.1"];
  return `#!/bin/sh
# Starts the build of this provider that fits this system's C library.
case "$0" in */*) here="\${0%/*}" ;; *) here=. ;; esac
if [ -e ${musl} ] && { [ ! -e ${glibc} ] || [ -e /etc/alpine-release ]; }; then
  exec "$here/${BUILD_NAMES.musl}" "$@"
fi
exec "$here/${BUILD_NAMES.glibc}" "$@"
`;
}
