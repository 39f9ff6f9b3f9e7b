import { join } from "node:path";
import type { Key } from "openpgp";
import { checkSignature } from "../signing/signature.ts";
import type { Release } from "../verify.ts";

/**
 * Why none of `keys` accepts `signature` for this release's checksums, if none does. Signing the same checksums twice
 * gives other bytes, so a signature that is already published is checked, never compared.
 */
export async function signatureProblem(
  release: Release,
  signature: Uint8Array,
  keys: Key[],
): Promise<string | undefined> {
  const checksums = await Bun.file(join(release.dir, release.names.checksums)).bytes();
  return checkSignature(checksums, signature, keys).then(
    () => undefined,
    (error: Error) => error.message,
  );
}
