// Fast tests: handlers are called as Terraform would call them, and under its rules, without Terraform.
import { afterAll, expect, test } from "bun:test";
import { checkLifecycle, tester } from "terrabun/testing";
import { slug } from "../src/slug.ts";
import { widget, widgetSource } from "../src/widget.ts";
import { startApi, TOKEN } from "./api.ts";

const api = startApi();
afterAll(() => api.stop());

const provider = { endpoint: api.url, token: TOKEN };

test("a widget grows in place, and a new name replaces it", async () => {
  const first = tester(widget, { provider });
  expect(await first.apply({ name: "first" })).toMatchObject({ size: "small" });
  expect(await first.plan({ name: "first", size: "large" })).toMatchObject({ action: "update" });
  expect(await first.plan({ name: "second" })).toMatchObject({ action: "replace" });
  await first.destroy();
});

test("a widget has no perpetual diff, ignored update or lossy import", async () => {
  await checkLifecycle(widget, {
    provider,
    samples: [
      { name: "a", tags: { team: "web" } },
      { name: "a", size: "large", maxSpins: 3, tags: { team: "data" } },
    ],
  });
});

test("looking up a widget that does not exist is an error", async () => {
  await expect(tester(widgetSource, { provider }).read({ id: "nope" })).rejects.toThrow(
    "scaffold_widget found nothing",
  );
});

test("slug keeps only the words", async () => {
  expect(await tester(slug).call({ text: " Hello, World! " })).toBe("hello-world");
});
