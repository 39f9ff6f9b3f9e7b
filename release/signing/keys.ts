import { type Config, config as defaults, enums, type Key, readKeys, type Subkey } from "openpgp";
import { decodeText } from "../text.ts";

/** OpenPGP.js refuses DSA by default, and the registries take it. */
export const config: Config = {
  ...defaults,
  rejectPublicKeyAlgorithms: new Set([enums.publicKey.elgamal]),
  // The salt notation would only make two signatures of one release differ.
  nonDeterministicSignaturesViaNotation: false,
};

const NEW_KEY = "Make an RSA key: gpg --quick-generate-key 'Name <email>' rsa4096 sign";

export const keyId = (key: Key | Subkey): string => key.getKeyID().toHex().toUpperCase();

/** The packets inside each armored block, whatever became of its line ends and indentation. */
function dearmor(text: string): Buffer[] {
  const blocks = text.replace(/(\\r)?\\n/g, "\n").matchAll(/BEGIN PGP \w+ KEY BLOCK-+(.*?)-+END PGP/gs);
  return Array.from(blocks, ([, body = ""]) => {
    // Header lines end where the first full line of base64 starts; the checksum is "=" and four characters.
    const data = body.slice(Math.max(0, body.search(/(?<!\S)[A-Za-z0-9+/]{60}/))).replace(/\s/g, "");
    return Buffer.from(data.replace(/=[A-Za-z0-9+/]{4}$/, ""), "base64");
  });
}

function packets(bytes: Uint8Array, what: string): Uint8Array[] {
  // A packet's first byte has its top bit set. So has a byte-order mark's, but from 0xef up.
  if (bytes[0] !== undefined && bytes[0] >= 0x80 && bytes[0] < 0xef) return [bytes];
  const text = decodeText(bytes, what).replaceAll("\u00a0", " ");
  if (text.includes("BEGIN PGP")) return dearmor(text);
  const base64 = text.replace(/(\\r)?\\n|[\s"']/g, "");
  return /^[\w+/-]{64,}=*$/.test(base64) ? packets(Buffer.from(base64, "base64"), what) : [];
}

/** Reads OpenPGP keys as people store them: binary, armored, or either in base64. Errors never quote the input. */
export async function parseKeys(bytes: Uint8Array, what: string): Promise<[Key, ...Key[]]> {
  const keys: Key[] = [];
  try {
    for (const binaryKeys of packets(bytes, what)) keys.push(...(await readKeys({ binaryKeys, config })));
  } catch {
    keys.length = 0;
  }
  const [first, ...others] = keys;
  if (first) return [first, ...others];
  throw new Error(
    `${what} does not hold a whole OpenPGP key. It takes all of the text that gpg --armor exports, from the BEGIN line to the END line.`,
  );
}

/** Why the registries would refuse this key or subkey, if they would. */
export function refusal(key: Key | Subkey): string | undefined {
  const { algorithm, curve } = key.getAlgorithmInfo();
  if (!/^(rsa|dsa)/.test(algorithm)) {
    return `Key ${keyId(key)} is of type ${curve ?? algorithm}; the Terraform registries take only RSA and DSA. ${NEW_KEY}`;
  }
  const { version } = key.keyPacket;
  return version === 4
    ? undefined
    : `Key ${keyId(key)} has format version ${version}; the registries take 4. ${NEW_KEY}`;
}

/** When the key ran out, if it has. */
export async function expiry(key: Key | Subkey): Promise<string | undefined> {
  const end = await key.getExpirationTime(undefined, config).catch(() => null);
  return end instanceof Date && end.getTime() <= Date.now() ? end.toISOString().slice(0, 10) : undefined;
}

/** The parts of `key` that can sign a release today, newest subkey first. Throws the reason if there is none. */
export async function signingKeys(key: Key): Promise<(Key | Subkey)[]> {
  const refused = refusal(key);
  if (refused) throw new Error(refused);
  if (await key.isRevoked(undefined, undefined, undefined, config)) {
    throw new Error(`Key ${keyId(key)} is revoked. ${NEW_KEY}`);
  }
  const parts = [...key.subkeys.toSorted((a, b) => +b.getCreationTime() - +a.getCreationTime()), key];
  const signing: (Key | Subkey)[] = [];
  for (const part of parts) {
    if (await key.getSigningKey(part.getKeyID(), undefined, undefined, config).catch(() => null)) signing.push(part);
  }
  const accepted = signing.filter((part) => !refusal(part));
  if (accepted.length > 0) return accepted;
  if (signing[0]) throw new Error(refusal(signing[0]));
  for (const part of parts.toReversed()) {
    const ended = await expiry(part);
    if (!ended) continue;
    const extend = `gpg --quick-set-expire ${key.getFingerprint().toUpperCase()} 2y${part === key ? "" : " '*'"}`;
    throw new Error(`Key ${keyId(part)} expired on ${ended}. Extend it, then export it again: ${extend}`);
  }
  throw new Error(`Key ${keyId(key)} cannot sign: it has no valid signing key of 2048 bits or more. ${NEW_KEY}`);
}

/** A secret that was stored from a file keeps the file's byte-order mark and last line end. */
export const trimPassphrase = (passphrase: string): string => passphrase.replace(/^\ufeff|[\r\n]+$/g, "");
