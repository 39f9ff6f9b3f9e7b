import { expect, test } from "bun:test";
import { Workspace } from "terrabun/testing";
import { isOpenTofu } from "../support/cli.ts";
import { buildProbe, placeOf } from "./support.ts";

const provider = await buildProbe();
const at = (text: string) => placeOf("probe/job.ts", text);

test("a stray rejection and a throw in a timer are reported, and the creates in flight are saved", async () => {
  const config = `
    resource "probe_job" "slow" {
      count = 3
      does  = "wait"
      dir   = path.cwd
    }
    resource "probe_job" "careless" {
      does = "stray"
      dir  = path.cwd
    }`;
  await using workspace = await Workspace.create({ provider, config });
  const { warnings } = await workspace.apply();
  const resources = Object.values((await workspace.state()).resources);
  expect(resources.map(({ values, tainted }) => [values.id, tainted])).toEqual(Array(4).fill(["made", false]));

  expect(warnings.map(({ summary }) => summary)).toEqual(Array(2).fill("Uncaught error in the provider"));
  for (const message of ["nobody awaits this", "thrown in a timer"]) {
    expect(warnings.find(({ detail }) => detail.includes(message)).detail).toContain(at(message));
  }
});

test("an exception's stack has the author's lines, and only those", async () => {
  await using workspace = await Workspace.create({ provider, config: `resource "probe_job" "a" { does = "fail" }` });
  const { errors } = await workspace.apply({ allowErrors: true });
  expect(errors[0].detail.split("\n")).toEqual([
    "TypeError: the reply has no id",
    expect.stringContaining(at("the reply has no id")),
    expect.stringContaining(at("  parseReply();")),
    expect.stringContaining(at("await DEEDS")),
  ]);
  expect(errors[0].detail).toContain("at parseReply ");
});

test.each([
  ["exit", 3],
  ["abort", 134],
])("process.%s shows in Terraform's crash report with logging off", async (does, code) => {
  await using workspace = await Workspace.create({ provider, config: `resource "probe_job" "a" { does = "${does}" }` });
  // OpenTofu makes no report of a provider's crash, and has it only in its log.
  if (isOpenTofu) workspace.env.TF_LOG_PROVIDER = "error";
  const { stderr } = await workspace.run("apply", "-auto-approve");
  const heading = isOpenTofu
    ? "[ERROR] provider.terraform-provider-probe"
    : "Stack trace from the terraform-provider-probe plugin";
  const report = stderr.slice(stderr.indexOf(heading));
  expect(report).toContain(`panic: Error: the provider exited with code ${code}`);
  expect(report).toContain(at(`process.${does}(`));
});
