/** The words that name a secret, for the log's masks and the generator's `.sensitive()` alike. */

/** Lets a word end a longer one, as in `dbpassword`. */
const PREFIX = "[a-z0-9]*";

/** Each word is a pattern for a name in snake_case. */
const PASSWORDS = [`${PREFIX}password`, "passwd", "passphrase", "pwd", "pass"];

/** A `key` alone is as often a label. After one of these, it is a secret. */
const KINDS_OF_KEY = [
  "access",
  "account",
  "api",
  "app",
  "application",
  "auth",
  "client",
  "encryption",
  "hmac",
  "integration",
  "licen[cs]e",
  "master",
  "priv",
  "private",
  "routing",
  "service",
  "session",
  "shared",
  "signing",
  "stream",
  "subscription",
];

const SECRETS = [
  ...PASSWORDS,
  `${PREFIX}secrets?`,
  `${PREFIX}tokens?`,
  `${PREFIX}(?:${KINDS_OF_KEY.join("|")})_?keys?`,
  "(?:recovery|backup)_codes?",
  "authorization",
  "bearer",
  "connection_(?:string|uri|url)",
  "credentials?",
  "dsn",
  "jwt",
  "kubeconfig",
  "otp",
  "pin",
  "psk",
];

/** These prove who sends a request, but as the names of attributes they seldom hold a secret. */
const IN_TRAFFIC = ["assertion", "auth", "cookie", "key$", "passw", "session", "sig", "signature"];

/** Shorter words turn up inside harmless ones: `pass` in `passenger`, `auth` in `author`. */
const MIN_PART_LENGTH = 5;

const wholeWord = (words: readonly string[]): RegExp => new RegExp(`(?:^|_)(?:${words.join("|")})(?:_|$)`);

function partOfWord(words: readonly string[]): RegExp {
  const parts = words.map((word) => word.replace(PREFIX, "").replace(/_\??/g, ""));
  return new RegExp(parts.filter((part) => part.length >= MIN_PART_LENGTH).join("|"));
}

const PASSWORD = /* @__PURE__ */ wholeWord(PASSWORDS);
const SECRET = wholeWord(SECRETS);
const TRAFFIC_WORD = wholeWord(IN_TRAFFIC);
const ANY_PART = partOfWord([...SECRETS, ...IN_TRAFFIC]);

export const hasPasswordWord = (snakeName: string): boolean => PASSWORD.test(snakeName);

export const hasSecretWord = (snakeName: string): boolean => SECRET.test(snakeName);

/** `hasSecretWord` and more, for the log, where a needless mask costs little. */
export function hintsAtSecret(snakeName: string): boolean {
  return ANY_PART.test(snakeName.replaceAll("_", "")) || TRAFFIC_WORD.test(snakeName) || hasSecretWord(snakeName);
}
