const NUMBER = "(?:0|[1-9]\\d*)";
const LABEL = `(?:${NUMBER}|\\d*[A-Za-z-][0-9A-Za-z-]*)`;
const SEMVER = new RegExp(`^${NUMBER}(?:\\.${NUMBER}){2}(?:-${LABEL}(?:\\.${LABEL})*)?$`);

/** Whether this is a version as asset names spell it: semantic, with no `v` and no `+build`. */
export const isVersion = (text: string): boolean => SEMVER.test(text);

export const isPrerelease = (version: string): boolean => version.includes("-");

/** Reads `1.2.3`, `v1.2.3` or `refs/tags/v1.2.3`. */
export function parseVersion(text: string): string {
  const version = text.trim().replace(/^(refs\/tags\/)?v?/i, "");
  if (isVersion(version)) return version;
  const fix = isVersion(version.replace(/\+.*/, ""))
    ? 'Terraform cannot select a version by what follows "+", so leave that out'
    : "Write it like 1.2.3 or 1.2.3-beta.1";
  throw new Error(`${JSON.stringify(text)} is not a version that Terraform can install. ${fix}.`);
}

function git(cwd: string, ...args: string[]): string[] {
  if (!Bun.which("git")) return [];
  const { stdout } = Bun.spawnSync(["git", ...args], { cwd, stderr: "ignore" });
  return stdout.toString().split(/\r?\n/).filter(Boolean);
}

/** The checked-out commit, if `cwd` is in a repository that has one. */
export const commitOf = (cwd: string): string | undefined => git(cwd, "rev-parse", "--verify", "--quiet", "HEAD")[0];

/** The version that the checked-out commit is tagged with. */
export function versionFromGit(cwd: string): string {
  const tags = git(cwd, "tag", "--points-at", "HEAD").filter((tag) => tag.startsWith("v") && isVersion(tag.slice(1)));
  // A release candidate that is promoted as it stands has both tags.
  const final = tags.filter((tag) => !isPrerelease(tag));
  const [tag, ...others] = final.length > 0 ? final : tags;
  if (!tag) throw new Error("No version was given. Pass --version 1.2.3, or tag this commit: git tag v1.2.3");
  if (others.length > 0) throw new Error(`This commit is tagged ${tags.join(" and ")}. Choose one with --version.`);
  const version = tag.slice(1);
  if (git(cwd, "status", "--porcelain", "--untracked-files=no").length > 0) {
    throw new Error(`Files have changed since ${tag}. Commit and tag them, or pass --version ${version} to go ahead.`);
  }
  return version;
}
