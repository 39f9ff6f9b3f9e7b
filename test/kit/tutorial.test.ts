import { expect, test } from "bun:test";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { hostTarget } from "../../release/targets.ts";
import { readPage } from "../manual/pages.ts";
import { gnupg } from "../release/fixtures.ts";
import { cli } from "../support/cli.ts";
import { BIN, folders, ROOT, terrabun, write } from "./cli.ts";
import { must } from "./package.ts";

const project = folders();

/** A new project whose dependencies are this checkout's, and whose releases are for this machine alone. */
async function newProject() {
  const home = project();
  await terrabun(home, "new", "acme/notes");
  const folder = join(home, "terraform-provider-notes");
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  const links = { terrabun: ROOT, ".bin/terrabun": BIN, ".bin/terraform": cli.path };
  for (const name of ["bun-types", ".bin/bun", ".bin/tsc"]) links[name] = join(ROOT, "node_modules", name);
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(folder, "node_modules", name));
  const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  manifest.terrabun = { target: hostTarget(), ...(process.platform === "linux" && manifest.terrabun) };
  return write(folder, { "package.json": JSON.stringify(manifest) });
}

/** A block as shell: its commands, or what saves its file. The API, which the reader leaves running, gets a free port. */
function asShell({ code }) {
  const file = /^(?:\/\/|#) (\S+)\n/.exec(code)?.[1];
  if (file) return `mkdir -p "$(dirname ${file})"; cat > ${file} <<'FILE'\n${code}\nFILE`;
  if (!code.startsWith("npx bun test/api.ts")) return code;
  return `exec 3< <(exec bun -e 'console.log((await import("./test/api.ts")).startApi().url)')
    trap "kill $!" EXIT; read -r NOTES_ENDPOINT <&3; export NOTES_ENDPOINT`;
}

test("the tutorial works to its end, block by block", async () => {
  const folder = await newProject();
  const { blocks } = readPage("docs/tutorial.md");
  // The install tests cover the first two.
  expect(blocks[1].code).toContain("terrabun new acme/notes");
  const script = ['PATH="$PWD/node_modules/.bin:$PATH"', ...blocks.slice(2).map(asShell)].join("\n");
  const gpg = gnupg(project({ "gpg.conf": "batch\npinentry-mode loopback\npassphrase secret\n" }));
  const answers = { TF_CLI_ARGS_apply: "-auto-approve", TF_CLI_ARGS_destroy: "-auto-approve", PASSPHRASE: "secret" };

  const output = await must(folder, ["bash", "-ec", script], { ...answers, GNUPGHOME: gpg.env.GNUPGHOME }).finally(
    gpg.close,
  );
  const results = Bun.stripANSI(output).match(/Resources: \d+ \w+|Installed acme\/notes v[\d.]+/g);
  const round = ["Resources: 1 added", "Resources: 1 destroyed"];
  expect(results).toEqual([...round, "Installed acme/notes v0.1.0", ...round]);
  expect(output).toMatch(/ [1-9]\d* pass\n 0 fail\n/);
  expect(readFileSync(join(folder, "docs/resources/note.md"), "utf8")).toContain('resource "notes_note" "example"');
});
