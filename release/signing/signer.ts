import { readBytes } from "../text.ts";
import { gpgSigner } from "./gpg.ts";
import { openpgpSigner } from "./openpgp.ts";
import { checkSignature, type Signer } from "./signature.ts";

type Env = Record<string, string | undefined>;

/** Reads a fingerprint or key id as gpg prints it, in groups or not. */
function parseFingerprint(text: string | undefined): string | undefined {
  const fingerprint = text?.replace(/\s/g, "").replace(/^0x/i, "").toUpperCase();
  if (!fingerprint || /^[0-9A-F]{8,64}$/.test(fingerprint)) return fingerprint || undefined;
  throw new Error("GPG_FINGERPRINT is not a fingerprint. Use the 40 hex digits that gpg --list-secret-keys shows.");
}

async function findSigner(env: Env, keyFile: string | undefined): Promise<Signer> {
  const fingerprint = parseFingerprint(env.GPG_FINGERPRINT);
  const options = { fingerprint, passphrase: env.PASSPHRASE };
  if (keyFile !== undefined) {
    // The error for a missing file would print it.
    if (keyFile.includes("BEGIN PGP") || keyFile.length > 800) {
      throw new Error("--key-file takes a path, not the key itself. Put the key in GPG_PRIVATE_KEY instead.");
    }
    return openpgpSigner(await readBytes(keyFile), keyFile, options);
  }
  if (env.GPG_PRIVATE_KEY?.trim()) return openpgpSigner(Buffer.from(env.GPG_PRIVATE_KEY), "GPG_PRIVATE_KEY", options);
  if (fingerprint) return gpgSigner(fingerprint, env);
  throw new Error(
    [
      "There is no key to sign the release with. Do one of these:",
      "  set GPG_PRIVATE_KEY to an exported private key, and PASSPHRASE if it has one",
      "  pass --key-file with the path of such a key",
      "  set GPG_FINGERPRINT to sign through your own gpg",
      "  pass --no-sign for a release that only mirrors can serve",
    ].join("\n"),
  );
}

/** Finds the user's key and makes a trial signature, so that a bad key shows before anything is built. */
export async function loadSigner(env: Env, keyFile?: string): Promise<Signer> {
  const signer = await findSigner(env, keyFile);
  const sample = Buffer.from("terrabun trial signature\n");
  await checkSignature(sample, await signer.sign(sample), [signer.publicKey]).catch((cause: Error) => {
    throw new Error(`A registry would refuse this key's signature: ${cause.message}`, { cause });
  });
  return signer;
}
