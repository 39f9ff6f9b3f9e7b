/**
 * Makes a new project, and has each package manager install, type-check, test and build it. Name some to run only those.
 * pnpm and Yarn are installed into a temporary folder.
 */
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { devNull, tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";

const root = join(import.meta.dir, "..");
const work = mkdtempSync(join(tmpdir(), "terrabun-managers-"));
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(?:npm_|CI$)/.test(name))),
  // No Bun on it but the one that the project installs.
  PATH: (process.env.PATH ?? "")
    .split(delimiter)
    .filter((folder) => !/node_modules|\.bun|bun-node/.test(folder))
    .join(delimiter),
  TF_CLI_CONFIG_FILE: devNull,
  CHECKPOINT_DISABLE: "1",
};

function run(cwd: string, ...command: string[]): string {
  const { success, stdout, stderr } = Bun.spawnSync(command, { cwd, env });
  if (!success) throw new Error(`${command.join(" ")} failed:\n${stdout}${stderr}`);
  return stdout.toString().trim();
}

function folder(name: string): string {
  const path = mkdtempSync(join(work, `${name}-`));
  writeFileSync(join(path, "package.json"), "{}");
  return path;
}

/** Installs a package manager, and gives its program. */
function tool(spec: string, program: string): string[] {
  const home = folder("tool");
  run(home, "npm", "install", spec);
  return [join(home, "node_modules/.bin", program)];
}

/** The `terrabun` of a copy that Bun installed from git, where no script has made its declarations. */
function fromGit(): string[] {
  const repository = join(work, "terrabun.git");
  mkdirSync(repository);
  for (const file of run(root, "git", "ls-files").split("\n")) cpSync(join(root, file), join(repository, file));
  const git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "."], ["commit", "--no-verify", "-m", "Copy"]])
    run(repository, ...git, ...args);
  const home = folder("git");
  run(home, process.execPath, "add", `git+${pathToFileURL(repository)}`);
  return [process.execPath, join(home, "node_modules/terrabun/src/cli/bin.js")];
}

interface Manager {
  program(): string[];
  flags?: string[];
  terrabun?(): string[];
}

const MANAGERS: Record<string, Manager> = {
  npm: { program: () => ["npm"] },
  "npm-legacy-peers": { program: () => ["npm"], flags: ["--legacy-peer-deps"] },
  pnpm: { program: () => tool("pnpm@latest", "pnpm") },
  "yarn-1": { program: () => tool("yarn@1", "yarn") },
  "yarn-4": { program: () => tool("@yarnpkg/cli-dist@4", "yarn") },
  bun: { program: () => [process.execPath] },
  "bun-from-git": { program: () => [process.execPath], terrabun: fromGit },
};

try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(MANAGERS)) {
    const manager = MANAGERS[name];
    if (!manager) throw new Error(`${name} is not one of ${Object.keys(MANAGERS).join(", ")}.`);
    const home = mkdtempSync(join(work, "project-"));
    run(home, ...(manager.terrabun?.() ?? [process.execPath, join(root, "src/cli/bin.js")]), "new", "acme/widgets");
    const project = join(home, "terraform-provider-widgets");
    const program = manager.program();
    run(project, ...program, "install", ...(manager.flags ?? []));
    for (const script of ["typecheck", "test", "build"]) run(project, ...program, "run", script);
    console.log(`${name} ${run(project, ...program, "--version")}: installed, type-checked, tested and built`);
    rmSync(home, { recursive: true });
  }
} finally {
  rmSync(work, { recursive: true, force: true });
}
