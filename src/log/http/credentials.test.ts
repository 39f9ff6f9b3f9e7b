import { expect, test } from "bun:test";
import { rememberSecret } from "../secrets.ts";
import { maskBody } from "./credentials.ts";

test.each([
  ['{"id":12345678901234567890,"password":"a\\"b","n":1}', '{"id":12345678901234567890,"password":"***","n":1}'],
  ['[{"credentials":{"a":["}"]},"apiKey":7,"token":null}]', '[{"credentials":"***","apiKey":"***","token":null}]'],
  ['{"author":"token","monkey":"x","passenger":"y"}', '{"author":"token","monkey":"x","passenger":"y"}'],
  ['{"client_secret": "never clos', '{"client_secret": "***"'],
  ['{"next":"https:\\/\\/u:p@h\\/?sig=abc&page=2"}', '{"next":"https://***@h/?sig=***&page=2"}'],
  ["grant_type=x&client_secret=a%26b&user%5Bpassword%5D=c", "grant_type=x&client_secret=***&user%5Bpassword%5D=***"],
  ["password=what?really&a=b", "password=***&a=b"],
  ["https://h/?back=/in?token=abc&a=b", "https://h/?back=/in?token=***&a=b"],
  [
    "<R><Id>1</Id><SecretAccessKey>abc</SecretAccessKey></R>",
    "<R><Id>1</Id><SecretAccessKey>***</SecretAccessKey></R>",
  ],
])("%s is logged as %s", (body, logged) => {
  expect(maskBody(body)).toBe(logged);
});

test("a known secret is found however a server escapes it", () => {
  rememberSecret("zq<é/😀>");
  expect(maskBody('{"note":"zq\\u003c\\u00E9\\/\\ud83d\\ude00\\u003e"}')).toBe('{"note":"***"}');
});
