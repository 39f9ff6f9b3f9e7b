import { expect, test } from "bun:test";
import { CUT, maskSecrets, pinSecret, rememberSecret } from "./secrets.ts";

test.each([
  [["qwerty12", "ty1234zx"], "<qwerty1234zx>", "<***>"],
  [["abc"], "abc", "abc"],
  [["zq zq/é"], "zq%20zq%2F%C3%A9 zq+zq%2F%C3%A9 zq%20zq/%C3%A9", "*** *** ***"],
  [['z"q\\z'], JSON.stringify(JSON.stringify('z"q\\z')), '"\\"***\\""'],
  [["  padded-zq\n"], "<padded-zq>", "<***>"],
  [["first-line-zq\nsecond-line-zq"], "| second-line-zq", "| ***"],
  [['{"key":{"pem":"inner-zq-value"},"kind":"rsa"}'], "rsa inner-zq-value", "rsa ***"],
  [["postgres://me:zq-password@db/x"], "me with zq-password", "me with ***"],
  [["zq-cut-short"], `zq then zq-cut${CUT}`, `zq then ***${CUT}`],
])("knowing %j, %j becomes %j", (secrets, text, masked) => {
  secrets.forEach(rememberSecret);
  expect(maskSecrets(text)).toBe(masked);
});

test("the error of JSON.parse does not quote the start of a secret", async () => {
  rememberSecret("zqfirstword-of-a-token");
  const error = await Promise.try(JSON.parse, "zqfirstword-of-a-token").catch(String);
  expect(maskSecrets(error)).toEndWith('Unexpected identifier "***"');
});

test("a long-lived process forgets old secrets, but neither pinned ones nor those seen again", () => {
  pinSecret("zq-pinned");
  rememberSecret("zq-once");
  expect(maskSecrets("zq-once")).toBe("***");
  for (let count = 0; count < 30_000; count++) {
    rememberSecret(`zq-${count}-filler`);
    if (count % 9000 === 0) rememberSecret("zq-again");
  }
  expect(maskSecrets("zq-pinned zq-once zq-again zq-20001-filler")).toBe("*** zq-once *** ***");
});
