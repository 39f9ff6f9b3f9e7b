import { createMessage, type Key, readSignature, verify } from "openpgp";
import { config, keyId, refusal } from "./keys.ts";

/** Makes detached, binary signatures with a key that has been checked. */
export interface Signer {
  /** The public half, as a registry takes it. */
  publicKey: Key;
  sign(content: Uint8Array): Promise<Uint8Array>;
}

/** Checks a detached signature as a registry would, and returns the one of `keys` that made it. */
export async function checkSignature(content: Uint8Array, binarySignature: Uint8Array, keys: Key[]): Promise<Key> {
  if (Buffer.from(binarySignature).includes("BEGIN PGP")) {
    throw new Error("it is armored, and Terraform reads only a binary signature (gpg --detach-sign, without --armor)");
  }
  const signature = await readSignature({ binarySignature, config }).catch(() => undefined);
  const [issuer] = signature?.getSigningKeyIDs() ?? [];
  if (!signature || !issuer) throw new Error("it is not an OpenPGP signature");
  const key = keys.find((candidate) => candidate.getKeys(issuer).length > 0);
  if (!key) {
    throw new Error(`it was made by key ${issuer.toHex().toUpperCase()}, not by ${keys.map(keyId).join(" or ")}`);
  }
  const refused = [key, ...key.getKeys(issuer)].map(refusal).find(Boolean);
  if (refused) throw new Error(refused);
  try {
    const message = await createMessage({ binary: content });
    await verify({ message, signature, verificationKeys: key, expectSigned: true, format: "binary", config });
  } catch (cause) {
    throw new Error(`it does not vouch for these checksums (${(cause as Error).message})`, { cause });
  }
  return key;
}
