import { afterAll, expect, test } from "bun:test";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { checkLifecycle } from "terrabun/testing";
import { startCafe } from "../../examples/cafe/api/server.ts";
import { order } from "../../examples/cafe/src/orders/order.ts";
import { barista } from "../../examples/cafe/src/staff/barista.ts";
import { directory } from "../../examples/files/src/directory.ts";
import { file } from "../../examples/files/src/file.ts";
import { TOKEN } from "./cafe.ts";

const api = startCafe({ token: TOKEN });
const root = mkdtempSync(join(tmpdir(), "terrabun-files-"));
afterAll(async () => {
  await api[Symbol.asyncDispose]();
  rmSync(root, { recursive: true });
});
const provider = { endpoint: api.url, token: TOKEN };

test("cafe_order has a sound lifecycle", async () => {
  await checkLifecycle(order, {
    provider,
    samples: [
      { customer: "a", note: "To go", items: [{ drink: "tea", quantity: 2 }, { drink: "latte" }] },
      { customer: "a", note: "", items: [{ drink: "espresso" }, { drink: "tea" }] },
      { customer: "b", items: [{ drink: "latte" }] },
    ],
  });
  expect(api.db.query("SELECT id FROM orders").all()).toEqual([]);
});

test("cafe_barista has a sound lifecycle", async () => {
  await checkLifecycle(barista, {
    provider,
    samples: [
      { login: "a", password_wo: "first-password", password_wo_version: 1 },
      { login: "a", role: "manager", password_wo: "second-password", password_wo_version: 2 },
      { login: "b", password_wo: "first-password" },
    ],
    // Only state knows the version.
    ignoreOnImport: ["password_wo_version"],
  });
  expect(api.db.query("SELECT id FROM baristas").all()).toEqual([]);
});

test("files_file and files_directory have sound lifecycles", async () => {
  await checkLifecycle(file, {
    provider: { root },
    samples: [
      { path: "a", content: "text", mode: "600" },
      { path: "a", content: "" },
      { path: "a", content_base64: "yv66vg==", mode: "0444" },
      { path: "b", content: "other" },
    ],
  });
  await checkLifecycle(directory, {
    provider: { root },
    samples: [{ path: "a", mode: "700" }, { path: "a", mode: "0777" }, { path: "b" }],
  });
  expect(readdirSync(root)).toEqual([]);
});
