import { afterAll, afterEach, beforeEach, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fakeRelease, folders } from "../../test/release/fixtures.ts";
import { githubServer } from "../../test/release/github-server.ts";
import { lostReply } from "../../test/release/loopback.ts";
import { publishToGitHub } from "./github.ts";

const folder = folders(afterAll);
const release = await fakeRelease(folder());
const { names } = release;
const assets = [...release.checksums.keys(), names.checksums, names.signature].sort();
const [repo, token] = ["acme/terraform-provider-demo", "test-token"];

let github: ReturnType<typeof githubServer>, lines: string[], waits: number[];
beforeEach(() => {
  [github, lines, waits] = [githubServer({ token, repo, tags: ["v1.0.0", "v2.0.0-rc.1"] }), [], []];
});
afterEach(() => github.stop());

const publish = (options = {}, what = release) => {
  const [progress, sleep] = [(line) => lines.push(line), async (wait) => void waits.push(wait)];
  return publishToGitHub(what, { url: github.url, token, repo, progress, sleep, ...options });
};

function expectPublished() {
  const tagged = github.state.releases.filter((one) => one.tag_name === "v1.0.0");
  expect(tagged).toMatchObject([{ draft: false, prerelease: false }]);
  expect(github.state.publishedWith).toEqual(assets);
  for (const { name, body } of github.state.assets) expect(body).toEqual(readFileSync(join(release.dir, name)));
}

test("stays a draft until every asset is up", async () => {
  let wasDraft = false;
  github.api.fault(/^PATCH/, (handle) => {
    wasDraft = github.state.releases[0].draft;
    return handle();
  });
  expect(await publish({ notes: "First" })).toEndWith("/releases/tag/v1.0.0");
  expectPublished();
  expect(wasDraft).toBe(true);
  expect(github.state.releases[0].body).toBe("First");
});

test("marks a prerelease", async () => {
  await publish({}, await fakeRelease(folder(), { version: "2.0.0-rc.1" }));
  expect(github.state.releases).toMatchObject([{ tag_name: "v2.0.0-rc.1", prerelease: true, draft: false }]);
});

test("a dry run lists the steps and changes nothing", async () => {
  await publish({ dryRun: true });
  expect(github.api.writes()).toEqual([]);
  expect(lines).toHaveLength(assets.length + 2);
  expect(lines).toContain(`Would upload ${names.signature}`);
});

test.each([true, false])("a second run changes nothing; other files are refused (digests: %p)", async (digests) => {
  github.state.digests = digests;
  for (const minor of [1, 2, 3, 4, 5]) github.addRelease({ tag_name: `v0.${minor}.0` });
  await publish();
  const writes = github.api.writes();
  await publish();
  expect(lines.at(-1)).toBe("v1.0.0 is already published with these files");
  await expect(publish({}, await fakeRelease(folder(), { text: "other" }))).rejects.toThrow(
    /already published.*differs/,
  );
  expect(github.api.writes()).toEqual(writes);
  // Without digests the assets are downloaded, through a redirect that the token must not follow.
  expect(github.storage.requests.length > 0).toBe(!digests);
  expect(github.storage.requests.filter((request) => request.authorization)).toEqual([]);
});

test("finishes a draft: keeps what is right, replaces what is broken or outdated", async () => {
  const { id } = github.addRelease({ tag_name: "v1.0.0", draft: true });
  const good = names.zip("linux_amd64");
  github.addAsset({ release: id, name: good, body: readFileSync(join(release.dir, good)) });
  github.addAsset({ release: id, name: names.zip("darwin_arm64"), body: "", state: "starter" });
  github.addAsset({ release: id, name: names.zip("freebsd_amd64"), body: "no longer built" });
  github.addAsset({ release: id, name: names.checksums, body: "older" });
  await publish();
  expectPublished();
  expect(lines).not.toContain(`Upload ${good}`);
});

test.each([/^POST.*releases$/, /^POST.*linux_amd64/, /^PATCH/])(
  "does nothing twice when a reply to %p is lost",
  async (pattern) => {
    github.api.fault(pattern, lostReply);
    await publish();
    expectPublished();
    expect(new Set(github.api.writes()).size).toBe(github.api.writes().length);
  },
);

test("waits as long as a rate limit says", async () => {
  github.api.fault(/^POST/, () =>
    Response.json({ message: "rate limit" }, { status: 403, headers: { "retry-after": "7" } }),
  );
  await publish();
  expect(waits).toEqual([7000]);
  expectPublished();
});

test("gives up on a lasting outage with a draft, which the next run finishes", async () => {
  github.api.fault(/^POST.*linux_amd64/, () => new Response("", { status: 503 }), 5);
  await expect(publish()).rejects.toThrow(/answered 503.\nRun the same command again/);
  expect(waits).toEqual([1000, 2000, 4000, 8000]);
  expect(github.state.releases).toMatchObject([{ draft: true }]);
  await publish();
  expectPublished();
});

test.each([
  [{ token: "wrong" }, /401 Bad credentials. Check that acme/],
  [{ repo: "acme/other" }, /404 Not Found. Check that acme\/other exists/],
  [{ repo: "acme/.." }, /is not a repository/],
])("refuses %p at once", async (options, message) => {
  await expect(publish(options)).rejects.toThrow(message);
  expect(waits).toEqual([]);
});

test("needs the tag, and leaves a published release without assets alone", async () => {
  await expect(publish({}, await fakeRelease(folder(), { version: "3.0.0" }))).rejects.toThrow(
    "git push origin v3.0.0",
  );
  github.addRelease({ tag_name: "v1.0.0" });
  await expect(publish()).rejects.toThrow("Delete it, keep the tag");
  expect(github.api.writes()).toEqual([]);
});

test("does not upload to a host that the token is not for", async () => {
  github.state.uploads = github.storage.url;
  await expect(publish()).rejects.toThrow("which the token is not for");
  expect(github.storage.requests).toEqual([]);
});
