import { afterAll, expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fails, succeeds, terrabun } from "./commands.ts";
import { folders, writeRelease } from "./fixtures.ts";
import { githubServer } from "./github-server.ts";
import { hcpServer } from "./hcp-server.ts";

const folder = folders(afterAll);
const token = "test-token";
const github = githubServer({ token, repo: "acme/terraform-provider-demo", tags: ["v1.0.0"] });
const hcp = hcpServer({ token, organization: "acme" });
afterAll(() => Promise.all([github.stop(), hcp.stop()]));

const cwd = folder();
writeFileSync(join(cwd, "package.json"), JSON.stringify({ terrabun: { outdir: "out" } }));
await writeRelease(join(cwd, "out"));
const publish = (args, env) => terrabun(["publish", ...args], { cwd, env: { HOME: cwd, ...env } });

test("github finds the release and its repository by itself", async () => {
  writeFileSync(join(cwd, "notes.md"), Buffer.from("\ufeff# Café\r\n", "utf16le"));
  const args = ["github", "--url", github.url, "--notes-file", "notes.md"];
  expect((await succeeds(publish([...args, "--dry-run"], { GH_ENTERPRISE_TOKEN: token }))).stdout).toContain("dry run");
  expect(github.api.writes()).toEqual([]);
  const { stdout, stderr } = await succeeds(publish(args, { GH_ENTERPRISE_TOKEN: token }));
  expect(stdout).toEndWith("/acme/terraform-provider-demo/releases/tag/v1.0.0\n");
  expect(stdout + stderr).not.toContain(token);
  expect(github.state.releases).toMatchObject([{ draft: false, body: "# Café\n" }]);
});

test("hcp publishes with a token for that server, and with no other", async () => {
  expect(await fails(publish(["hcp", "--url", hcp.url], { TFE_TOKEN: token }))).toContain("There is no token for");
  expect(hcp.api.requests).toEqual([]);
  const { stdout } = await succeeds(publish(["hcp"], { TFE_TOKEN: token, TFE_ADDRESS: hcp.url }));
  expect(stdout).toEndWith("/acme/demo 1.0.0\n");
  expect(hcp.state.files.size).toBe(4);
});

test("hcp publishes to the --organization instead of the provider's namespace", async () => {
  const other = hcpServer({ token, organization: "other" });
  try {
    const env = { TFE_TOKEN: token, TFE_ADDRESS: other.url };
    const { stdout } = await succeeds(publish(["hcp", "--organization", "other"], env));
    expect(stdout).toEndWith("/other/demo 1.0.0\n");
    expect(other.state.files.size).toBe(4);
  } finally {
    await other.stop();
  }
});

test.each([
  [[], "Say where to publish"],
  [["static"], "Missing required argument: to"],
  [["static", "--to", ""], "--to takes one value"],
  [["static", "--to", "site", "--address", "../acme/demo"], 'The address "../acme/demo"'],
])("publish %j is refused", async (args, message) => {
  expect(await fails(publish(args))).toContain(message);
});

test("an unsigned release needs --allow-unsigned", async () => {
  const args = ["static", "--to", folder(), "--from", (await writeRelease(folder(), { key: null })).dir];
  expect(await fails(publish(args))).toContain("SHA256SUMS.sig: it is missing");
  expect((await succeeds(publish([...args, "--allow-unsigned"]))).stdout).toContain("Published");
});
