import type { Caller } from "../../provider/running-handler.ts";

/** In the order that providers in Go use, which is what APIs' owners search their logs for. */
export function userAgent(caller: Caller | undefined): string {
  const { provider, version, terraformVersion } = caller ?? {};
  const products = [
    terraformVersion && `Terraform/${terraformVersion} (+https://www.terraform.io)`,
    "terrabun",
    provider && `terraform-provider-${provider}/${version ?? "dev"}`,
    process.env.TF_APPEND_USER_AGENT,
  ];
  // A line break or an emoji in the variable must not fail every request.
  return products
    .join(" ")
    .replace(/[^!-~]+/g, " ")
    .trim();
}
