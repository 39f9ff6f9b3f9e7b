import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createMessage, readPrivateKey, sign } from "openpgp";
import { verifyRelease } from "../../release/verify.ts";

/** The same armored key after a rotation: it has a new subkey, which signs. */
export async function withNewSubkey(armoredKey) {
  const key = await readPrivateKey({ armoredKey });
  return (await key.addSubkey({ type: "rsa", rsaBits: 2048, sign: true })).armor();
}

/** A copy of a release in `dir` with another signature. It is salted, so its bytes differ even with the same key. */
export async function signedAgain(release, dir, armoredKey) {
  const { names } = release;
  cpSync(release.dir, dir, { recursive: true });
  const signingKeys = await readPrivateKey({ armoredKey });
  const message = await createMessage({ binary: readFileSync(join(dir, names.checksums)) });
  writeFileSync(join(dir, names.signature), await sign({ message, signingKeys, detached: true, format: "binary" }));
  writeFileSync(join(dir, names.publicKey), signingKeys.toPublic().armor());
  return verifyRelease({ dir, name: release.name, version: release.version });
}
