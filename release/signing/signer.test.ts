import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readPrivateKey, revokeKey } from "openpgp";
import { folders, gnupg, newKey, privateKey } from "../../test/release/fixtures.ts";
import { loadSigner } from "./signer.ts";

let gpg: ReturnType<typeof gnupg>;
afterAll(() => gpg?.close());
const folder = folders(afterAll);
const key = await readPrivateKey({ armoredKey: privateKey });
const base64 = (data) => Buffer.from(data).toString("base64");
const fingerprintOf = async (...args) => (await loadSigner(...args)).publicKey.getFingerprint();

function saved(content) {
  const path = join(folder(), "file");
  writeFileSync(path, content);
  return path;
}

test.each([
  ["CRLF and a byte-order mark", `\ufeff${privateKey.replaceAll("\n", "\r\n")}`],
  ["literal \\n", privateKey.replaceAll("\n", "\\n")],
  ["a JSON string", JSON.stringify(privateKey.replaceAll("\n", "\r\n"))],
  ["spaces for line ends, and a comment", privateKey.replace("\n", "\nComment: release key\n").replaceAll("\n", " ")],
  ["no line ends", privateKey.replaceAll("\n", "")],
  ["no-break spaces", privateKey.replaceAll(" ", "\u00a0")],
  ["indentation", privateKey.replaceAll("\n", "\n    ")],
  ["base64 of the armor", base64(privateKey).replace(/.{76}/g, "$&\n")],
  ["base64 of the packets", base64(key.write())],
  ["its public key before it", key.toPublic().armor() + privateKey],
])("takes GPG_PRIVATE_KEY with %s", async (_, GPG_PRIVATE_KEY) => {
  expect(await fingerprintOf({ GPG_PRIVATE_KEY })).toBe(key.getFingerprint());
});

test("takes a key file in binary or UTF-16, before the environment's key", async () => {
  for (const content of [key.write(), Buffer.from(`\ufeff${privateKey}`, "utf16le")]) {
    expect(await fingerprintOf({ GPG_PRIVATE_KEY: "other" }, saved(content))).toBe(key.getFingerprint());
  }
});

test("GPG_FINGERPRINT chooses among several keys", async () => {
  const GPG_PRIVATE_KEY = (await newKey()) + privateKey;
  await expect(loadSigner({ GPG_PRIVATE_KEY })).rejects.toThrow("Set GPG_FINGERPRINT to the one");
  const GPG_FINGERPRINT = key.getFingerprint().replace(/.{4}/g, "$& ");
  expect(await fingerprintOf({ GPG_PRIVATE_KEY, GPG_FINGERPRINT })).toBe(key.getFingerprint());
});

const longAgo = { date: new Date("2020-01-01"), keyExpirationTime: 86400 };

test.each([
  ["nothing", () => "", "There is no key"],
  ["a public key", () => key.toPublic().armor(), "holds a public key"],
  ["half a key", () => privateKey.slice(0, 900), "does not hold a whole OpenPGP key"],
  ["a path", () => "keys/release.asc", "does not hold a whole OpenPGP key"],
  ["an elliptic curve", () => newKey({ type: "ecc" }), "take only RSA and DSA"],
  ["a version 6 key", () => newKey({ config: { v6Keys: true } }), "format version 6"],
  ["an expired key", () => newKey(longAgo), "expired on 2020-01-02. Extend it"],
  ["a revoked key", async () => (await revokeKey({ key })).privateKey, "is revoked"],
  ["a locked key", () => newKey({ passphrase: "right" }), "Set PASSPHRASE"],
])("refuses %s, without printing it", async (_, make, message) => {
  const GPG_PRIVATE_KEY = await make();
  const error = await loadSigner({ GPG_PRIVATE_KEY }).catch((thrown) => thrown);
  expect(error.message).toContain(message);
  expect(error.message).not.toMatch(/[A-Za-z0-9+/]{60}/);
});

test("a key given in place of a path or a fingerprint is not printed", async () => {
  await expect(loadSigner({}, privateKey)).rejects.toThrow(/^--key-file takes a path[^\n]*instead.$/);
  await expect(loadSigner({ GPG_FINGERPRINT: privateKey })).rejects.toThrow(/^GPG_FINGERPRINT is not[^\n]*shows.$/);
});

describe("with keys that GnuPG made", () => {
  const PASSPHRASE = "pass phrase é";
  const run = (...args) => gpg.run("--passphrase", PASSPHRASE, ...args);
  const generate = (name, algorithm, usage) =>
    /KEY_CREATED . (\w+)/.exec(run("--status-fd", "1", "--quick-generate-key", name, algorithm, usage))[1];
  let fingerprint = "";

  beforeAll(() => {
    const home = folder();
    // No cached passphrases, and no slow key stretching.
    writeFileSync(join(home, "gpg-agent.conf"), "default-cache-ttl 0\ns2k-count 65536\n");
    gpg = gnupg(home);
    fingerprint = generate("With a subkey", "rsa2048", "cert");
    run("--quick-add-key", fingerprint, "rsa2048", "sign");
  });

  async function expectGpgAccepts(env) {
    const content = Buffer.from("sums\n");
    const signature = await (await loadSigner(env)).sign(content);
    expect(run("--status-fd", "1", "--verify", saved(signature), saved(content)).toString()).toContain("GOODSIG");
  }

  test("signs with a subkey whose primary key stays offline", async () => {
    const GPG_PRIVATE_KEY = run("--armor", "--export-secret-subkeys", fingerprint).toString();
    await expectGpgAccepts({ GPG_PRIVATE_KEY, PASSPHRASE: `${PASSPHRASE}\r\n` });
    await expect(loadSigner({ GPG_PRIVATE_KEY, PASSPHRASE: "wrong" })).rejects.toThrow("PASSPHRASE does not unlock");
  });

  test("signs with DSA", async () => {
    const GPG_PRIVATE_KEY = run("--armor", "--export-secret-keys", generate("DSA", "dsa2048", "sign")).toString();
    await expectGpgAccepts({ GPG_PRIVATE_KEY, PASSPHRASE });
  });

  test("signs through gpg", async () => {
    const env = { ...gpg.env, GPG_FINGERPRINT: fingerprint, PASSPHRASE };
    await expect(loadSigner({ ...env, PASSPHRASE: "wrong" })).rejects.toThrow("Bad passphrase");
    await expectGpgAccepts(env);
    await expect(loadSigner({ ...env, GPG_FINGERPRINT: "0123456789ABCDEF" })).rejects.toThrow("gpg has no key");
    await expect(loadSigner({ ...env, PATH: folder() })).rejects.toThrow("gpg is not on PATH");
    await expect(loadSigner({ ...env, GPG_FINGERPRINT: generate("Curve", "ed25519", "sign") })).rejects.toThrow(
      "only RSA",
    );
  });
});
