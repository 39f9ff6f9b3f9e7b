import { afterAll, expect, test } from "bun:test";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fakeExecutable, fakeRelease, folders, newKey, writeRelease } from "../test/release/fixtures.ts";
import { assetNames } from "./assets.ts";
import { findRelease } from "./find.ts";
import { bundledLauncher, launcher } from "./pack/launcher.ts";
import { lockHashes } from "./report.ts";
import { TARGETS } from "./targets.ts";
import { verifyRelease } from "./verify.ts";

const folder = folders(afterAll);
const names = assetNames("demo", "1.0.0");
const linux = names.zip("linux_amd64");

test("accepts every target, and gives a hash of each kind per zip and one for the manifest", async () => {
  const release = await fakeRelease(folder(), { targets: TARGETS });
  expect(release.packages.map((one) => one.target)).toEqual([...TARGETS]);
  expect(release.address.source).toBe("registry.example.com/acme/demo");
  expect(
    lockHashes(release)
      .map((hash) => hash.slice(0, 3))
      .join(""),
  ).toBe("h1:".repeat(7) + "zh:".repeat(8));
});

const other = (name, content = Buffer.alloc(0)) => ({ name, content, executable: true });
const script = (file) => ({ ...file, content: Buffer.from(launcher("linux_amd64")) });
const bundled = (file) => ({ ...file, content: Buffer.from(bundledLauncher("linux_amd64", ["libc.so.6"])) });
const loader = other("lib/ld-linux-x86-64.so.2", fakeExecutable("linux_amd64"));
const glibc = other("provider-glibc", fakeExecutable("linux_amd64"));

test.each([
  ["lacks the execute bit", (file) => [{ ...file, executable: false }]],
  ["is built for linux_arm64, not linux_amd64", (file) => [{ ...file, content: fakeExecutable("linux_arm64") }]],
  ["is built for freebsd_amd64, not linux_amd64", (file) => [{ ...file, content: fakeExecutable("freebsd_amd64") }]],
  ["is not an executable", (file) => [{ ...file, content: file.content.subarray(0, 20) }]],
  ["has no terraform-provider-demo_v1.0.0 at its root", (file) => [{ ...file, name: `bin/${file.name}` }]],
  ["Terraform would run terraform-provider-demo.map", (file) => [file, other("terraform-provider-demo.map")]],
  ["has a directory entry", (file) => [file, other("docs/")]],
  ["is not a plain relative path", (file) => [file, other("a\nb")]],
  ["provider-musl is missing", (file) => [script(file), glibc]],
  ["lib/ld-linux-x86-64.so.2 is missing", (file) => [bundled(file), glibc]],
  ["ld-linux-x86-64.so.2 lacks the execute bit", (file) => [bundled(file), glibc, { ...loader, executable: false }]],
  [
    "so.2 is built for linux_arm64",
    (file) => [bundled(file), glibc, { ...loader, content: fakeExecutable("linux_arm64") }],
  ],
  ["is not linked against musl", (file) => [script(file), glibc, { ...glibc, name: "provider-musl" }]],
])("a signed zip is refused: %s", async (message, files) => {
  await expect(fakeRelease(folder(), { targets: ["linux_amd64"], files })).rejects.toThrow(message);
});

test.each(["{}", "[", '{"version":1,"metadata":{"protocol_versions":["4.0"]}}'])(
  "refuses the manifest %s",
  async (manifest) => {
    await expect(fakeRelease(folder(), { manifest })).rejects.toThrow(`${names.manifest}: it`);
  },
);

const text = (change) => (content) => change(content.toString());

test.each([
  [linux, "its SHA-256 is not the one in SHA256SUMS", (content) => content.subarray(1)],
  [linux, `${linux}: it is missing`, undefined],
  [names.manifest, "its SHA-256 is not the one", text((json) => json.replace('"5.0",', ""))],
  [names.checksums, "it does not vouch for these checksums", text((sums) => sums.replace(/^.*\n/, ""))],
  [names.checksums, "SHA256SUMS does not list it", text((sums) => sums.replace(/^.*\n/, ""))],
  [names.checksums, "with CRLF line ends", text((sums) => sums.replaceAll("\n", "\r\n"))],
  [names.checksums, "line 1 is not", text((sums) => sums.replace("  ", " *"))],
  [names.checksums, "line 4 is not", text((sums) => `${sums}\n`)],
  [names.signature, "it is armored", () => "-----BEGIN PGP SIGNATURE-----"],
  [names.signature, "it is not an OpenPGP signature", () => ""],
  [names.signature, "--allow-unsigned", undefined],
  [names.publicKey, "pass one with --key", undefined],
  [names.publicKey, "it was made by key", () => newKey()],
])("a change to %s is refused: %s", async (file, message, change) => {
  const location = await writeRelease(folder());
  const path = join(location.dir, file);
  if (change) writeFileSync(path, await change(readFileSync(path)));
  else rmSync(path);
  await expect(verifyRelease(location)).rejects.toThrow(message);
});

test("a key that is named is trusted instead of the one beside the release", async () => {
  const keyFile = join((await writeRelease(folder())).dir, names.publicKey);
  const forged = await writeRelease(folder(), { key: await newKey() });
  await expect(verifyRelease(forged, { keyFile })).rejects.toThrow("it was made by key");
  expect((await verifyRelease(await writeRelease(folder()), { keyFile })).key.isPrivate()).toBe(false);
});

test("a folder with several versions needs one named", async () => {
  const dir = folder();
  await expect(findRelease(dir)).rejects.toThrow("Run terrabun release first");
  await expect(findRelease(join(dir, "absent"))).rejects.toThrow("Cannot list");
  for (const version of ["1.0.0", "1.1.0"]) await writeRelease(dir, { version });
  await expect(findRelease(dir)).rejects.toThrow("holds demo 1.0.0, demo 1.1.0. Choose one with --version");
  expect((await verifyRelease(await findRelease(dir, "v1.1.0"))).version).toBe("1.1.0");
  await expect(findRelease((await writeRelease(folder(), { version: "v1.0.0" })).dir)).rejects.toThrow('without a "v"');
});
