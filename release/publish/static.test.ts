import { afterAll, beforeEach, expect, test } from "bun:test";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parseAddress } from "../../src/provider/address.ts";
import { fakeRelease, folders, newKey, privateKey } from "../../test/release/fixtures.ts";
import { signedAgain } from "../../test/release/signed-again.ts";
import { publishToFolder } from "./static.ts";

const folder = folders(afterAll);
const release = await fakeRelease(folder());
const [mirror, registry] = ["mirror/registry.example.com/acme/demo", "v1/providers/acme/demo"];

let to = "";
beforeEach(() => {
  to = folder();
});
const read = (path) => JSON.parse(readFileSync(join(to, path), "utf8"));

async function publish(what = release, options = {}) {
  const lines = [];
  await publishToFolder(what, { to, address: what.address, progress: (line) => lines.push(line), ...options });
  return lines;
}

test("keeps earlier versions and other services", async () => {
  await Bun.write(join(to, ".well-known/terraform.json"), '\ufeff{"modules.v1": "/modules/"}\r\n');
  for (const version of ["1.10.0", "1.9.0"]) await publish(await fakeRelease(folder(), { version }));
  expect(read(`${registry}/versions`).versions.map((one) => one.version)).toEqual(["1.9.0", "1.10.0"]);
  expect(read(`${mirror}/index.json`)).toEqual({ versions: { "1.9.0": {}, "1.10.0": {} } });
  expect(read(".well-known/terraform.json")).toEqual({ "modules.v1": "/modules/", "providers.v1": "/v1/providers/" });
});

test("the address must name this provider", async () => {
  await expect(publish(release, { address: parseAddress("acme/other") })).rejects.toThrow("must end with /demo");
});

test("a dry run writes nothing", async () => {
  expect(await publish(release, { dryRun: true })).toContain(`Would write ${registry}/versions`);
  expect(readdirSync(to)).toEqual([]);
});

test("a published version is never altered, even by the same files under another key", async () => {
  await publish();
  expect(await publish()).toEqual([]);
  expect(await publish(await signedAgain(release, folder(), privateKey))).toEqual([]);
  await expect(publish(await signedAgain(release, folder(), await newKey()))).rejects.toThrow("it was made by key");
  const other = await fakeRelease(folder(), { text: "other" });
  await expect(publish(other)).rejects.toThrow("acme/demo 1.0.0 is already published");
  // The registry's paths have no host in them.
  await expect(publish(other, { address: parseAddress("example.org/acme/demo") })).rejects.toThrow("already published");
});

test("the same release may be added under another host", async () => {
  await publish();
  expect(await publish(release, { address: parseAddress("example.org/acme/demo") })).not.toBeEmpty();
  expect(read("mirror/example.org/acme/demo/1.0.0.json")).toEqual(read(`${mirror}/1.0.0.json`));
});

test("an interrupted run lists nothing, and the next one finishes", async () => {
  const obstacle = join(to, registry, "1.0.0/download/linux");
  mkdirSync(join(obstacle, ".."), { recursive: true });
  await Bun.write(obstacle, "");
  await expect(publish()).rejects.toThrow("Cannot write in");
  expect([`${registry}/versions`, `${mirror}/index.json`].filter((path) => existsSync(join(to, path)))).toEqual([]);
  rmSync(obstacle);
  expect(await publish()).toHaveLength(4);
  expect(read(`${registry}/versions`).versions).toHaveLength(1);
});

test("an unsigned release reaches the mirror only, until it is signed", async () => {
  await publish(await fakeRelease(folder(), { key: null }));
  expect(readdirSync(to)).toEqual(["mirror"]);
  await publish();
  expect(read(`${registry}/1.0.0/download/linux/amd64`).shasums_signature_url).toEndWith("SHA256SUMS.sig");
});

test.each([
  [`${registry}/versions`, '{"versions": [', "Repair or restore it"],
  [`${mirror}/index.json`, '{"versions": []}', "Repair or restore it"],
  [".well-known/terraform.json", '{"providers.v1": "/other/"}', "another provider registry"],
])("does not write over %s holding %s", async (path, text, message) => {
  await Bun.write(join(to, path), text);
  await expect(publish()).rejects.toThrow(message);
  expect(readFileSync(join(to, path), "utf8")).toBe(text);
});
