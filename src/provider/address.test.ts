import { expect, test } from "bun:test";
import { parseAddress } from "./address.ts";

test.each([
  ["acme/cloud", "registry.terraform.io/acme/cloud"],
  ["Registry.OpenTofu.org/Acme/Big-Cloud", "registry.opentofu.org/acme/big-cloud"],
  ["localhost:8443/my_org/s3", "localhost:8443/my_org/s3"],
])("%s is %s", (given, source) => {
  const [host, namespace, name] = source.split("/");
  expect(parseAddress(given)).toEqual({ source, host, namespace, name });
});

test.each([
  "cloud",
  "a/b/c/d",
  "https://example.com/acme/cloud",
  "acme/big_cloud",
  "acme/cloud-",
  "acme/../x",
  "",
  undefined,
])("%p is refused, with the form to use", (given) =>
  expect(() => parseAddress(given)).toThrow("registry.terraform.io/<namespace>/<name>"),
);

test("a repository's name is refused, with the provider's", () => {
  expect(() => parseAddress("acme/terraform-provider-cloud")).toThrow('Use "cloud"');
});
