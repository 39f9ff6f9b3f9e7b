import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { generateKey } from "openpgp";
import { zip } from "../../release/archive.ts";
import { assetNames, formatManifest } from "../../release/assets.ts";
import { formatChecksums, sha256 } from "../../release/checksums.ts";
import { loadSigner } from "../../release/signing/signer.ts";
import { verifyRelease } from "../../release/verify.ts";

/** Gives a function that makes empty folders, all removed by the given `afterAll`. */
export function folders(afterAll) {
  const root = mkdtempSync(join(tmpdir(), "terrabun-test-"));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return () => mkdtempSync(join(root, "d"));
}

/** An armored private key; RSA unless the options say otherwise. */
export async function newKey(options = {}) {
  const userIDs = [{ name: "Test releases", email: "releases@example.com" }];
  return (await generateKey({ type: "rsa", rsaBits: 2048, subkeys: [], userIDs, ...options })).privateKey;
}

export const privateKey = await newKey();

/** Just the header of an executable for `target`, and some text. */
export function fakeExecutable(target, { libc = "glibc", text = "" } = {}) {
  const [os, arch] = target.split("_");
  const arm = arch === "arm64";
  const header = Buffer.alloc(256);
  if (os === "darwin") {
    header.writeUInt32LE(0xfeedfacf, 0);
    header.writeUInt32LE(arm ? 0x0100000c : 0x01000007, 4);
  } else if (os === "windows") {
    header.write("MZ");
    header.writeUInt32LE(128, 0x3c);
    header.write("PE", 128);
    header.writeUInt16LE(arm ? 0xaa64 : 0x8664, 132);
  } else {
    header.write("\x7fELF\x02");
    header[7] = os === "freebsd" ? 9 : 0;
    header[18] = arm ? 183 : 62;
    // One program header, at 64, names the loader at 128.
    Object.assign(header, { 32: 64, 54: 56, 56: 1, 64: 3, 72: 128 });
    header.write(libc === "musl" ? "/lib/ld-musl.so.1" : "/lib/ld-linux.so.2", 128);
  }
  return Buffer.concat([header, Buffer.from(text)]);
}

/** Writes a well-formed release of tiny executables. `files` may change what each zip holds. */
export async function writeRelease(dir, options = {}) {
  const { version = "1.0.0", targets = ["darwin_arm64", "linux_amd64"], text = version, key = privateKey } = options;
  const { files = (file) => [file], manifest = formatManifest([5, 6]) } = options;
  const names = assetNames("demo", version);
  const listed = new Map([[names.manifest, manifest]]);
  for (const target of targets) {
    const file = { name: names.executable(target), content: fakeExecutable(target, { text }), executable: true };
    listed.set(names.zip(target), await zip(files(file)));
  }
  const checksums = Buffer.from(formatChecksums(new Map([...listed].map(([name, data]) => [name, sha256(data)]))));
  const all = new Map([...listed, [names.checksums, checksums], [names.address, "registry.example.com/acme/demo\n"]]);
  if (key) {
    const signer = await loadSigner({ GPG_PRIVATE_KEY: key });
    all.set(names.signature, await signer.sign(checksums)).set(names.publicKey, signer.publicKey.armor());
  }
  mkdirSync(dir, { recursive: true });
  for (const [name, data] of all) writeFileSync(join(dir, name), data);
  return { dir, name: "demo", version, names };
}

export async function fakeRelease(dir, options) {
  return verifyRelease(await writeRelease(dir, options), { allowUnsigned: true });
}

/** A GnuPG home of its own. Call `close` to end the agent that gpg starts for it. */
export function gnupg(home) {
  const env = { PATH: process.env.PATH, GNUPGHOME: home };
  const run = (...args) => {
    const result = Bun.spawnSync(["gpg", "--batch", "--pinentry-mode", "loopback", ...args], { env });
    if (!result.success) throw new Error(result.stderr.toString());
    return result.stdout;
  };
  return { env, run, close: () => Bun.spawnSync(["gpgconf", "--kill", "all"], { env }) };
}
