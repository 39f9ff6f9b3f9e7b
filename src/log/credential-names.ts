import { MASK } from "./secrets.ts";

const PARTS =
  /secret|passw|passphrase|token|credential|authorization|cookie|session|signature|assertion|(?:api|access|private|account|subscription|license|master)key/;
const WORDS = /(?:^|_)(?:auth|bearer|jwt|otp|pass|pin|pwd|sig)(?:_|$)|(?:^|_)key$/;

/** Whether a header, key or variable of this name probably holds a credential. So may one whose name was masked. */
export function namesCredential(name: string): boolean {
  const words = name
    .replace(/([a-z])([A-Z])/g, "$1_$2")
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "_");
  return PARTS.test(words.replaceAll("_", "")) || WORDS.test(words) || name.includes(MASK);
}
