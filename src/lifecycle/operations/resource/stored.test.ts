import { expect, test } from "bun:test";
import { maskSecrets } from "../../../log/secrets.ts";
import { resolveSchema } from "../../../schema/define/resolve.ts";
import { t } from "../../../schema/define/t.ts";
import { rememberStoredSecrets } from "./stored.ts";

test("stored secrets are masked, but not booleans or the type of a dynamic value", () => {
  const schema = {
    name: t.string(),
    on: t.bool().sensitive(),
    data: t.dynamic().sensitive(),
    old: t.string().sensitive(),
  };
  rememberStoredSecrets(resolveSchema(schema, "resource", "test"), {
    name: "public-name",
    on: true,
    data: { value: { pin: 73519 }, type: ["object", { pin: "number" }] },
    old: { shape: ["earlier-secret"] },
  });
  expect(maskSecrets("public-name true object number 73519 earlier-secret")).toBe(
    "public-name true object number *** ***",
  );
});
