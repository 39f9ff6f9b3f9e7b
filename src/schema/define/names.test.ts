import { expect, test } from "bun:test";
import { snakeCase } from "./names.ts";

test.each([
  ["maxRetries", "max_retries"],
  ["HTTPPort", "http_port"],
  ["x-ttl", "x_ttl"],
  ["userIDs", "user_ids"],
  ["IPv6Address", "ipv6_address"],
  ["s3Bucket", "s3_bucket"],
  ["@odata.type", "odata_type"],
  ["MAX_SIZE", "max_size"],
  ["_already__so", "_already__so"],
])("%s is %s", (key, name) => expect(snakeCase(key)).toBe(name));
