import { expect, test } from "bun:test";
import { namesCredential } from "./credential-names.ts";
import { hasSecretWord } from "./secret-words.ts";

test.each(["psk", "dsn", "kubeconfig", "connection_string", "recovery_codes", "signing_key_pem", "db_pwd"])(
  "%s is a secret to the generator, and so to the log",
  (name) => expect([hasSecretWord(name), namesCredential(name)]).toEqual([true, true]),
);

test.each(["Set-Cookie", "X-Auth", "sig", "sessionId", "sshKey", "APIKEYS", "WPAPsk"])(
  "the log also masks %s",
  (name) => expect(namesCredential(name)).toBe(true),
);

test.each(["author", "monkey", "passenger", "key_id", "shipping", "design"])("%s is no secret", (name) =>
  expect(namesCredential(name)).toBe(false),
);
