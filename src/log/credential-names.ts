import { hintsAtSecret } from "./secret-words.ts";
import { MASK } from "./secrets.ts";

/** Whether a header, key or variable of this name probably holds a credential. So may one whose name was masked. */
export function namesCredential(name: string): boolean {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .replace(/([A-Z])([A-Z][a-z])/g, "$1_$2")
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "_");
  return hintsAtSecret(words) || name.includes(MASK);
}
