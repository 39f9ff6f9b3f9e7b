/** The platforms that Bun has a runtime for, under the names that Terraform gives them. */
export const TARGETS = [
  "darwin_amd64",
  "darwin_arm64",
  "freebsd_amd64",
  "linux_amd64",
  "linux_arm64",
  "windows_amd64",
  "windows_arm64",
] as const;

export type Target = (typeof TARGETS)[number];

/** The C library that a Linux executable is linked against. */
export type Libc = "glibc" | "musl";

/** What a Linux zip holds: one build, `both`, or the glibc build with that library `bundled` beside it. */
export type LinuxLayout = Libc | "both" | "bundled";

/** What Node, Bun and `uname` call the same things. */
const ALIASES: Record<string, string> = {
  win32: "windows",
  macos: "darwin",
  x64: "amd64",
  aarch64: "arm64",
};

export function splitTarget(target: string): { os: string; arch: string } {
  const [os = "", arch = ""] = target.split("_");
  return { os, arch };
}

/** Reads `linux_amd64`, and its other usual spellings such as `linux/amd64` and `linux-x64`. */
export function parseTarget(text: string): Target {
  const words = text
    .trim()
    .toLowerCase()
    .replace(/x86[_-]64/, "amd64")
    .split(/[_/-]/);
  const name = words.map((word) => (Object.hasOwn(ALIASES, word) ? ALIASES[word] : word)).join("_");
  const target = TARGETS.find((known) => known === name);
  if (target) return target;
  const reason = /_(i?[36]86|ia32|x86|arm(v[5-7]l?|hf)?)$/.test(name)
    ? "Bun has no 32-bit runtime"
    : "it is not a supported platform";
  throw new Error(`Cannot build for ${JSON.stringify(text)}: ${reason}. Choose from ${TARGETS.join(", ")}.`);
}

/** Reads a list whose items may themselves be separated by commas. The result is sorted and has no repeats. */
export function parseTargets(texts: readonly string[]): Target[] {
  const chosen = texts.flatMap((text) => text.split(/[\s,]+/).filter(Boolean)).map(parseTarget);
  if (chosen.length === 0) throw new Error(`No target was named. Choose from ${TARGETS.join(", ")}.`);
  return TARGETS.filter((target) => chosen.includes(target));
}

/** The platform of this machine. */
export function hostTarget(): Target {
  return parseTarget(`${process.platform}_${process.arch}`);
}

/** The C library that this machine's Bun runs on. Meaningful on Linux only. */
export function hostLibc(): Libc {
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  return process.platform === "linux" && !header.glibcVersionRuntime ? "musl" : "glibc";
}

/** This machine's C library for its own platform, and the commoner one for any other. */
export function defaultLibc(target: Target): Libc {
  return target === hostTarget() ? hostLibc() : "glibc";
}

/** Whether this machine runs such a build. */
export function isHost(target: Target, libc: Libc): boolean {
  return target === hostTarget() && (!target.startsWith("linux_") || libc === hostLibc());
}

/** The name of a target for `bun build --compile`. */
export function bunTarget(target: Target, libc: Libc): string {
  const { os, arch } = splitTarget(target);
  return `bun-${os}-${arch === "amd64" ? "x64" : arch}${os === "linux" && libc === "musl" ? "-musl" : ""}`;
}

/** The ending of an executable's file name. */
export function executableSuffix(target: string): string {
  return target.startsWith("windows_") ? ".exe" : "";
}
