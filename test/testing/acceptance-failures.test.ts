import { expect, test } from "bun:test";
import { readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { runAcceptance } from "terrabun/testing";
import { acme, failureOf, WEB, web } from "./acme.ts";

/** Runs steps that must fail, and checks that everything was destroyed all the same. */
async function failing(faults, ...steps) {
  const { provider, servers } = acme(...faults);
  const message = await failureOf(runAcceptance({ provider, steps }));
  expect(servers.size).toBe(0);
  return message;
}

const config = web(`name = "a"`);

test.concurrent("a perpetual diff fails with the step, the diff and the HCL", async () => {
  const message = await failing(["perpetual diff"], {
    name: "tagged",
    config: web(`name = "a"; tags = { team = "x" }`),
  });
  expect(message).toStartWith("Step 1 of 1 (tagged) failed.\n\n  The plan after the apply is not empty:");
  expect(message).toContain('~ "team" = "nobody" -> "x"');
  expect(message).toContain('main.tf:\n\n  1 | resource "acme_server" "web" {\n  2 |   name = "a"\n');
});

test.concurrent("an update that ignores a field fails", async () => {
  const message = await failing(["update ignores size"], { config }, { config: web(`name = "a"; size = "large"`) });
  expect(message).toMatch(/^Step 2 of 2 failed[\s\S]*~ size += "small" -> "large"/);
});

test.concurrent("a lossy import fails, unless the attribute is ignored", async () => {
  const steps = [{ config: web(`name = "a"; note = "n"`) }, { import: WEB, ignore: ["note"] }, { import: WEB }];
  expect(await failing(["lossy import"], ...steps)).toMatch(/^Step 3 of 3 failed[\s\S]*- note = "n"\s+\+ note = null/);
});

test.concurrent("a delete that leaves the object fails, beside the step's own failure", async () => {
  const { provider, servers } = acme("delete leaves it");
  const message = await failureOf(
    runAcceptance({
      provider,
      steps: [{ config, expectState: { [WEB]: { size: "large" } } }],
      checkDestroy({ state }) {
        if (servers.has(state.get(WEB).id)) throw new Error("The server is still there");
      },
    }),
  );
  expect(message).toMatch(/- size = "large"\s+\+ size = "small"/);
  expect(message).toContain("The check after destroy failed.\n\n  The server is still there");
});

test.concurrent("a failed destroy keeps the state", async () => {
  const message = await failureOf(runAcceptance({ provider: acme("delete fails").provider, steps: [{ config }] }));
  const [, kept] = /Their state is kept in (.*)/.exec(message);
  const state = readFileSync(join(kept, "terraform.tfstate"), "utf8");
  const { mode } = statSync(kept);
  rmSync(kept, { recursive: true });
  expect(mode & 0o777).toBe(0o700);
  expect(JSON.parse(state).resources).toMatchObject([{ instances: [{ attributes: { id: "s-1" } }] }]);
  expect(message).toContain("It is locked");
});

const planOnly = true;

test.concurrent.each([
  [{ config: web(`name = "doomed"`) }, /Terraform failed:\s+Error: It did not boot/],
  [{ config, expectActions: { [WEB]: "update" } }, /web: expected update, planned create\s+# \S+ will be created/],
  [{ config, planOnly }, "The plan is not empty"],
  [{ config: "", planOnly, expectNonEmptyPlan: true }, "The plan is empty, but changes were expected"],
  [{ config, planOnly, expectError: "boom" }, 'Expected an error that matches "boom", but there was none'],
  [{ config: web(""), expectError: /boom/ }, /matches \/boom\/, but got:\s+Error: Missing required argument/],
  [{ config, planOnly, expectWarnings: ["old"] }, 'Expected a warning that matches "old", but there was none'],
  [{ config: web(`name = "a"; legacy = true`), planOnly, expectWarnings: [] }, /Unexpected warnings:\s+Warning: /],
  [{ config: 'output "a" { value = 1 }', expectOutputs: { a: 2 } }, /- a = 2\s+\+ a = 1/],
  [{ config, expectState: { [WEB]: null } }, `${WEB} is still in the state`],
])("an unmet expectation fails (%#)", async (step, expected) => {
  expect(await failing([], step)).toMatch(expected);
});

test("a mistake in the test, or a failed pre-check, stops it before anything is made", async () => {
  const { provider, servers } = acme("delete leaves it");
  const preCheck = () => Promise.reject(new Error("Set ACME_TOKEN"));
  for (const [options, message] of [
    [{ steps: [{ config }], preCheck }, "Set ACME_TOKEN"],
    [{ steps: [] }, "needs `steps`"],
    [{ steps: [{ config, expectErrors: "a" }] }, "Step 1 has `expectErrors`"],
    [{ steps: [{ config }, { import: WEB, expectActions: {} }] }, "An import step takes"],
    [{ steps: [{ config }], checkDestroyed() {} }, "The test has `checkDestroyed`"],
  ]) {
    await expect(runAcceptance({ provider, ...options })).rejects.toThrow(message);
  }
  expect(servers.size).toBe(0);
});
