import { expect, test } from "bun:test";
import { Workspace } from "terrabun/testing";
import { needs } from "../support/cli.ts";
import { buildProbe } from "./support.ts";

const provider = await buildProbe();

// Every secret has HUSH in it, once per line, so that a piece of one shows too.
const env = {
  TF_LOG: "trace",
  PROBE_TOKEN: "HUSH-from-the-environment",
  TF_VAR_password: "HUSH-write-only",
  TF_VAR_pin: "73519046",
  TF_VAR_given: JSON.stringify([
    "HUSH-plain-value-that-is-long",
    "-----BEGIN HUSH KEY-----\r\nHUSH+first/line==\r\nHUSH+second/line==\r\n",
    `HUSH "double" 'single' \`back\` \\ é😀 HUSH`,
    "HUSH%s-and-%d-HUSH",
  ]),
};
const VARIABLES = `
  variable "password" { ephemeral = true }
  variable "pin" { sensitive = true }
  variable "given" {
    type      = list(string)
    sensitive = true
  }`;

/** The context of each leak. */
const leaks = (text: string) =>
  Array.from(text.matchAll(/HUS|USH-|7351904/g), ({ index }) => text.slice(Math.max(0, index - 80), index + 80));

needs("ephemeral resources", "write-only attributes").test(
  "no way of showing a secret gets it into a trace log or a diagnostic",
  async () => {
    const config = `${VARIABLES}
    ephemeral "probe_lease" "this" {}
    resource "probe_key" "this" {
      given    = var.given
      pin      = var.pin
      password = "\${var.password}\${substr(ephemeral.probe_lease.this.value, 0, 0)}"
    }`;
    await using workspace = await Workspace.create({ provider, config, env });
    const { stdout, stderr, warnings } = await workspace.apply();
    expect(leaks(stdout + stderr)).toEqual([]);

    expect(stderr.match(/blab: \*\*\* :end/g)).toHaveLength(8);
    expect(stderr).toContain("probe: after a long line");
    expect(stderr).toContain("opened *** :end");
    expect(stderr).toContain("importing with ***");
    expect(warnings).toContainEqual(expect.objectContaining({ summary: "warned of ***", detail: "and of ***" }));
    expect((await workspace.state()).get("probe_key.this").secret_key).toStartWith("computed-HUSH-");
  },
);

needs("write-only attributes").test.each(["throw", "exit"])(
  "a secret that a create never returns stays hidden when it ends by %s",
  async (ends) => {
    const config = `${VARIABLES}
    resource "probe_key" "this" {
      password = var.password
      ends     = "${ends}"
    }`;
    await using workspace = await Workspace.create({ provider, config, env });
    const { stdout, stderr, code } = await workspace.apply({ allowErrors: true });
    expect(code).toBe(1);
    expect(leaks(stdout + stderr)).toEqual([]);
    expect(stderr).toContain(`the API replied { secret_key: '***' } {"secret_key":"***"}`);
  },
);

test.each([
  ["throw", "cannot start with ***"],
  ["exit", "panic: "],
])("a module that ends its import by %s, before declaring its secrets, does not show them", async (ends, report) => {
  await using workspace = await Workspace.create({
    provider,
    config: `resource "probe_job" "this" {}`,
    env: { ...env, PROBE_IMPORT: ends },
  });
  const { stdout, stderr } = await workspace.run("validate");
  expect(leaks(stdout + stderr)).toEqual([]);
  expect(stderr).toContain("importing with ***");
  expect(stderr).toContain(report);
});
