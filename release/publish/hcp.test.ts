import { afterAll, afterEach, beforeEach, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fakeRelease, folders, newKey, privateKey } from "../../test/release/fixtures.ts";
import { hcpServer } from "../../test/release/hcp-server.ts";
import { lostReply } from "../../test/release/loopback.ts";
import { signedAgain, withNewSubkey } from "../../test/release/signed-again.ts";
import { keyId } from "../signing/keys.ts";
import { publishToHcp } from "./hcp.ts";

const folder = folders(afterAll);
const release = await fakeRelease(folder());
const [organization, token] = ["acme", "test-token"];

let hcp: ReturnType<typeof hcpServer>, lines: string[];
beforeEach(() => {
  [hcp, lines] = [hcpServer({ token, organization }), []];
});
afterEach(() => hcp.stop());

const publish = (options = {}, what = release) =>
  publishToHcp(what, {
    url: hcp.url,
    token,
    organization,
    progress: (line) => lines.push(line),
    sleep: async () => {},
    ...options,
  });
const writes = () => [...hcp.api.writes(), ...hcp.archivist.writes()];

function expectPublished() {
  const { names, dir, checksums, key } = release;
  const read = (file) => readFileSync(join(dir, file));
  expect(hcp.state.providers).toEqual([{ name: "demo", namespace: "acme", "registry-name": "private" }]);
  expect(hcp.state.versions).toEqual([{ version: "1.0.0", "key-id": keyId(key), protocols: ["5.0", "6.0"] }]);
  const filename = names.zip("linux_amd64");
  expect(hcp.state.platforms).toMatchObject([
    { os: "darwin" },
    { arch: "amd64", filename, shasum: checksums.get(filename) },
  ]);
  expect(Object.fromEntries(hcp.state.files)).toEqual({
    "1.0.0/sums": read(names.checksums),
    "1.0.0/sig": read(names.signature),
    "1.0.0/darwin_arm64": read(names.zip("darwin_arm64")),
    "1.0.0/linux_amd64": read(filename),
  });
}

test("creates the provider, key, version and platforms; the file store never sees the token", async () => {
  expect(await publish()).toBe(`127.0.0.1:${hcp.api.port}/acme/demo`);
  expectPublished();
  expect(hcp.archivist.requests.map((request) => request.authorization)).toEqual([null, null, null, null]);
});

test("a dry run lists the steps and changes nothing", async () => {
  await publish({ dryRun: true });
  expect(writes()).toEqual([]);
  expect(lines).toHaveLength(9);
  expect(lines).toContain("Would add the platform linux_amd64");
});

test("a second run changes nothing, and a second version reuses the provider and a key on a later page", async () => {
  hcp.state.keys.push({ "key-id": "0123456789ABCDEF" });
  await publish();
  const first = writes();
  await publish();
  expect(writes()).toEqual(first);
  await publish({}, await fakeRelease(folder(), { version: "1.1.0" }));
  expect(hcp.state.versions.map((one) => one.version)).toEqual(["1.0.0", "1.1.0"]);
  expect(hcp.state.keys).toHaveLength(2);
});

test.each([
  ["SHA256SUMS", async () => ({ text: "other" })],
  ["signing key", async () => ({ key: await newKey() })],
])("refuses a published version whose %s differs", async (what, options) => {
  await publish();
  const first = writes();
  await expect(publish({}, await fakeRelease(folder(), await options()))).rejects.toThrow(`its ${what} differs`);
  expect(writes()).toEqual(first);
});

test("a subkey that the registry's copy of the key lacks is refused until that copy is replaced", async () => {
  await publish();
  const first = writes();
  const rotated = await fakeRelease(folder(), { version: "1.1.0", key: await withNewSubkey(privateKey) });
  expect(keyId(rotated.key)).toBe(keyId(release.key));
  for (const dryRun of [true, false]) {
    await expect(publish({ dryRun }, rotated)).rejects.toThrow(/nobody could install it.*replace the registry's copy/s);
  }
  expect(writes()).toEqual(first);
  hcp.state.keys.length = 0;
  await publish({}, rotated);
  await publish();
  expect(hcp.state.versions.map((one) => one.version)).toEqual(["1.0.0", "1.1.0"]);
});

test("a published signature is checked against the registry's key, not compared with ours", async () => {
  await publish();
  const first = writes();
  await publish({}, await signedAgain(release, folder(), privateKey));
  const rotated = await signedAgain(release, folder(), await withNewSubkey(privateKey));
  hcp.state.files.set("1.0.0/sig", readFileSync(join(rotated.dir, rotated.names.signature)));
  await expect(publish()).rejects.toThrow("already published, and its signature differs");
  expect(writes()).toEqual(first);
});

test.each([
  [/^PUT.*sums/, async () => ({ key: await newKey() })],
  [/^PUT.*sig/, async () => ({ text: "other" })],
  [/^PUT.*darwin/, async () => ({ text: "other" })],
  [/^PUT.*darwin/, async () => ({ targets: ["darwin_amd64"] })],
])("a version that stopped at %p, before any zip, is replaced by other files", async (pattern, other) => {
  hcp.archivist.fault(pattern, () => new Response("", { status: 400 }));
  await expect(publish({}, await fakeRelease(folder(), await other()))).rejects.toThrow("answered 400");
  const first = writes();
  await publish({ dryRun: true });
  expect(lines).toContainEqual(expect.stringContaining("Would remove the unfinished version 1.0.0"));
  expect(writes()).toEqual(first);
  hcp.api.fault(/^DELETE/, lostReply);
  await publish();
  expectPublished();
});

test("once one zip is up, other files are refused", async () => {
  hcp.archivist.fault(/^PUT.*linux/, () => new Response("", { status: 400 }));
  await expect(publish({}, await fakeRelease(folder(), { text: "other" }))).rejects.toThrow("answered 400");
  const first = writes();
  await expect(publish()).rejects.toThrow("already published");
  expect(writes()).toEqual(first);
});

test("gets through when the first reply to each kind of request is lost", async () => {
  for (const end of ["registry-providers", "gpg-keys", "versions", "platforms"])
    hcp.api.fault(new RegExp(`^POST.*${end}$`), lostReply);
  for (const end of ["sums", "linux_amd64"]) hcp.archivist.fault(new RegExp(`^PUT.*${end}$`), lostReply);
  await publish();
  expectPublished();
});

test("goes on after an outage, and never prints a signed link", async () => {
  hcp.archivist.fault(/^PUT.*linux_amd64/, () => new Response("", { status: 500 }), 5);
  await expect(publish()).rejects.toThrow(`PUT ${hcp.archivist.url} answered 500.`);
  expect(lines.join()).not.toContain("secret");
  lines = [];
  await publish();
  expect(lines).toEqual([`Upload ${release.names.zip("linux_amd64")}`]);
  expectPublished();
});

test.each([
  [{ token: "wrong" }, /401 unauthorized. Check that acme exists/],
  [{ organization: "other" }, /403 forbidden. Check that other exists/],
  [{ organization: "a/b" }, /not an organization's name/],
])("refuses %p", async (options, message) => {
  await expect(publish(options)).rejects.toThrow(message);
  expect(writes()).toEqual([]);
});

test("retries a refused connection", async () => {
  await hcp.stop();
  await expect(publish()).rejects.toThrow(/failed: \w+.\nRun the same command again/);
  expect(lines).toHaveLength(4);
});
