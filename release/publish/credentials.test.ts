import { afterAll, expect, test } from "bun:test";
import { join } from "node:path";
import { folders } from "../../test/release/fixtures.ts";
import { githubCredentials, hcpCredentials } from "./credentials.ts";

const folder = folders(afterAll);
const enterprise = "https://git.example.com/api/v3";

test.each([
  [{ GITHUB_TOKEN: "a\r\n" }, undefined, "https://api.github.com"],
  [{ GITHUB_TOKEN: "", GH_TOKEN: "a" }, "https://github.com/", "https://api.github.com"],
  [{ GITHUB_TOKEN: "a", GITHUB_API_URL: enterprise }, undefined, enterprise],
  [{ GITHUB_TOKEN: "b", GH_ENTERPRISE_TOKEN: "a" }, "git.example.com/api/v3/", enterprise],
])("GitHub: %j with --url %p", (env, flag, url) => {
  expect(githubCredentials(env, flag)).toEqual({ url, token: "a" });
});

test.each([
  [{ GITHUB_TOKEN: "a" }, enterprise, "no token for git.example.com. Set GH_ENTERPRISE_TOKEN"],
  [{ GH_ENTERPRISE_TOKEN: "a" }, undefined, "no token for api.github.com. Set GITHUB_TOKEN"],
  [{ GITHUB_TOKEN: "a", GITHUB_API_URL: enterprise }, "github.com", "Unset GITHUB_API_URL"],
  [{ GH_ENTERPRISE_TOKEN: "a" }, "http://git.example.com", "not an https URL"],
  [{ GH_ENTERPRISE_TOKEN: "a" }, "https://me:pw@git.example.com", "The URL holds credentials."],
  [{ GITHUB_TOKEN: "a\nb" }, undefined, "GITHUB_TOKEN has characters that no token has."],
])("GitHub refuses %j with --url %p", (env, flag, message) => {
  expect(() => githubCredentials(env, flag)).toThrow(message);
});

test.each([
  [{ TFE_TOKEN: "a" }, undefined, "https://app.terraform.io"],
  [{ TFE_TOKEN: "a", TFE_HOSTNAME: "tfe.example.com" }, undefined, "https://tfe.example.com"],
  [{ TFE_TOKEN: "b", TF_TOKEN_my__tfe_example_com: "a" }, "my-tfe.example.com/api/v2", "https://my-tfe.example.com"],
])("HCP: %j with --url %p", async (env, flag, url) => {
  expect(await hcpCredentials(env, flag)).toEqual({ url, token: "a" });
});

test("HCP takes what terraform login saved, for that host only", async () => {
  const env = { HOME: folder(), TFE_TOKEN: "b" };
  const path = join(env.HOME, ".terraform.d/credentials.tfrc.json");
  await Bun.write(path, '\ufeff{"credentials":{"tfe.example.com":{"token":"a"}}}');
  expect((await hcpCredentials(env, "tfe.example.com")).token).toBe("a");
  await expect(hcpCredentials(env, "other.example.com")).rejects.toThrow("Set TF_TOKEN_other_example_com");
  await Bun.write(path, "{");
  await expect(hcpCredentials(env, "tfe.example.com")).rejects.toThrow("is damaged");
});
