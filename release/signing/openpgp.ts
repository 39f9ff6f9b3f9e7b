import { createMessage, decryptKey, type Key, type PrivateKey, sign } from "openpgp";
import { config, keyId, parseKeys, signingKeys, trimPassphrase } from "./keys.ts";
import type { Signer } from "./signature.ts";

function choose(keys: Key[], what: string, fingerprint: string | undefined): PrivateKey {
  const secret = keys.filter((key) => key.isPrivate());
  if (secret.length === 0) {
    throw new Error(`${what} holds a public key. Export the private one: gpg --armor --export-secret-keys FINGERPRINT`);
  }
  const matches = (key: Key): boolean =>
    !fingerprint || key.getKeys().some((part) => part.getFingerprint().toUpperCase().endsWith(fingerprint));
  const [key, ...others] = secret.filter(matches);
  if (key && others.length === 0) return key;
  const held = secret.map(keyId).join(" and ");
  throw new Error(`${what} holds ${held}. Set GPG_FINGERPRINT to the one to sign with.`);
}

async function unlock(privateKey: PrivateKey, passphrase: string | undefined): Promise<PrivateKey> {
  if (privateKey.isDecrypted()) return privateKey;
  if (!passphrase) throw new Error(`Key ${keyId(privateKey)} is locked. Set PASSPHRASE to its passphrase.`);
  for (const attempt of new Set([passphrase, trimPassphrase(passphrase)])) {
    const unlocked = await decryptKey({ privateKey, passphrase: attempt, config }).catch(() => undefined);
    if (unlocked) return unlocked;
  }
  throw new Error(`PASSPHRASE does not unlock key ${keyId(privateKey)}. Set it to that key's passphrase.`);
}

/** Signs with a private key held in memory. `what` names where `stored` came from. */
export async function openpgpSigner(
  stored: Uint8Array,
  what: string,
  { passphrase, fingerprint }: { passphrase?: string; fingerprint?: string },
): Promise<Signer> {
  const locked = choose(await parseKeys(stored, what), what, fingerprint);
  // An export of subkeys, or of a key on a smart card, has stubs in place of the secrets that stay behind.
  const usable = (await signingKeys(locked)).filter(({ keyPacket }) => "isDummy" in keyPacket && !keyPacket.isDummy());
  const part =
    usable.find((key) => fingerprint && key.getFingerprint().toUpperCase().endsWith(fingerprint)) ?? usable[0];
  if (!part) {
    throw new Error(`${what} lacks the secret part of its signing key. To sign through gpg, set only GPG_FINGERPRINT.`);
  }
  const key = await unlock(locked, passphrase);
  return {
    publicKey: key.toPublic(),
    async sign(binary) {
      const message = await createMessage({ binary });
      return sign({
        message,
        signingKeys: key,
        signingKeyIDs: part.getKeyID(),
        detached: true,
        format: "binary",
        config,
      });
    },
  };
}
