import { afterAll, afterEach, beforeEach, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fakeRelease, folders, newKey, privateKey } from "../../test/release/fixtures.ts";
import { githubServer } from "../../test/release/github-server.ts";
import { lostReply } from "../../test/release/loopback.ts";
import { signedAgain } from "../../test/release/signed-again.ts";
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

test("needs the tag", async () => {
  await expect(publish({}, await fakeRelease(folder(), { version: "3.0.0" }))).rejects.toThrow(
    "git push origin v3.0.0",
  );
  expect(github.api.writes()).toEqual([]);
});

test.each([true, false])("the same files signed again pass only with the same key (digests: %p)", async (digests) => {
  github.state.digests = digests;
  await publish();
  const writes = github.api.writes();
  await publish({}, await signedAgain(release, folder(), privateKey));
  expect(lines.at(-1)).toBe("v1.0.0 is already published with these files");
  await expect(publish({}, await signedAgain(release, folder(), await newKey()))).rejects.toThrow(
    /already published, and its signature differs: it was made by key \w{16}, not by \w{16}/,
  );
  expect(github.api.writes()).toEqual(writes);
});

const uploaded = () => github.state.assets.map(({ name }) => name);

test("a release that was published first gets the assets, the signature last, and keeps all else", async () => {
  const made = { ...github.addRelease({ tag_name: "v1.0.0", body: "Theirs" }) };
  github.addAsset({ release: made.id, name: "sbom.json", body: "{}" });
  await publish({ dryRun: true });
  expect(github.api.writes()).toEqual([]);
  await publish({ notes: "Ours" });
  expect(uploaded().sort()).toEqual(["sbom.json", ...assets]);
  expect(uploaded().at(-1)).toBe(names.signature);
  expect(github.state.releases).toEqual([made]);
  expect(lines).toContain("v1.0.0 is published already, so it keeps its own notes");
});

test("attaching goes on after an interruption, but never over other files", async () => {
  const { id } = github.addRelease({ tag_name: "v1.0.0" });
  github.api.fault(/^POST.*linux_amd64/, () => new Response("", { status: 503 }), 5);
  await expect(publish()).rejects.toThrow("answered 503");
  github.addAsset({ release: id, name: names.zip("linux_amd64"), body: "", state: "starter" });
  const writes = github.api.writes();
  await expect(publish({}, await fakeRelease(folder(), { text: "other" }))).rejects.toThrow("darwin_arm64.zip differs");
  expect(github.api.writes()).toEqual(writes);
  await publish();
  expect(uploaded().sort()).toEqual(assets);
  for (const { name, body } of github.state.assets) expect(body).toEqual(readFileSync(join(release.dir, name)));
});

test("an immutable release without the assets is refused", async () => {
  github.addRelease({ tag_name: "v1.0.0", immutable: true });
  await expect(publish()).rejects.toThrow("is immutable. Release a new version");
  expect(github.api.writes()).toEqual([]);
});

test.each([
  [403, "You have exceeded a secondary rate limit. Please wait a few minutes before you try again."],
  [429, "You have exceeded a secondary rate limit."],
  [403, "You have triggered an abuse detection mechanism."],
])("a %p that only says %p is waited out", async (status, message) => {
  const headers = { "x-ratelimit-remaining": "4990", "x-ratelimit-reset": "4000000000" };
  github.api.fault(/^POST/, () => Response.json({ message }, { status, headers }), 2);
  await publish();
  expect(waits).toEqual([60_000, 120_000]);
  expectPublished();
});

test("any other 403 is about the token", async () => {
  github.api.fault(/^POST/, () => Response.json({ message: "Resource not accessible" }, { status: 403 }));
  await expect(publish()).rejects.toThrow("the token is valid");
  expect(waits).toEqual([]);
});

test.each([
  [{ tag_name: "v1.0.1" }, "earlier"],
  [{ tag_name: "10.0.0" }, "earlier"],
  [{ tag_name: "v0.10.0" }, "v1.0.0"],
  [{ tag_name: "v2.0.0", draft: true }, "v1.0.0"],
  [{ tag_name: "v2.0.0-rc.1", prerelease: true }, "v1.0.0"],
  [{ tag_name: "nightly" }, "v1.0.0"],
])("beside %j, Latest is %s", async (other, latest) => {
  for (const fields of [{ tag_name: "v0.1.0" }, { tag_name: "v0.2.0" }, other]) github.addRelease(fields);
  github.state.latest = "earlier";
  github.api.fault(/^POST.*linux_amd64/, lostReply);
  await publish();
  expect(github.state.latest).toBe(latest);
});

test("does not upload to a host that the token is not for", async () => {
  github.state.uploads = github.storage.url;
  await expect(publish()).rejects.toThrow("which the token is not for");
  expect(github.storage.requests).toEqual([]);
});
