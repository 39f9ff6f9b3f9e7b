import { afterAll, afterEach, beforeEach, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fakeRelease, folders, newKey } from "../../test/release/fixtures.ts";
import { hcpServer } from "../../test/release/hcp-server.ts";
import { lostReply } from "../../test/release/loopback.ts";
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
