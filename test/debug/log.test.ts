import { expect, test } from "bun:test";
import { Workspace } from "terrabun/testing";
import { buildProbe } from "./support.ts";

const provider = await buildProbe();
const config = `resource "probe_job" "this" { does = "log" }`;

async function linesUnder(env) {
  await using workspace = await Workspace.create({ provider, config, env });
  const { stderr } = await workspace.apply();
  return stderr.split("\n").filter((line) => line.includes(" provider.terraform-provider-probe: "));
}

const levelOf = (lines, message) => lines.find((line) => line.includes(message))?.match(/\[(\w+)\]/)[1];

test("Terraform parses each entry at its level, with the fields of the request", async () => {
  const lines = await linesUnder({ TF_LOG_PROVIDER: "trace" });
  for (const level of ["trace", "debug", "info", "warn", "error"]) {
    expect(levelOf(lines, `probe: logged at ${level}`)).toBe(level.toUpperCase());
    expect(levelOf(lines, `console.${level}`)).toBe(level.toUpperCase());
  }
  expect(levelOf(lines, "probe: console.log")).toBe("INFO");
  expect(levelOf(lines, "probe: importing with")).toBe("INFO");
  expect(levelOf(lines, "probe: odd fields")).toBe("WARN");
  expect(lines.find((line) => line.includes("odd fields"))).toContain("big=1180591620717411303424");
  expect(lines.filter((line) => line.includes('{"@level"'))).toEqual([]);

  const request = lines.find((line) => line.includes("logged at info")).match(/tf_req_id=[\da-f-]{36}/)[0];
  const subsystem = lines.find((line) => line.includes("from a subsystem")).split(" ");
  expect(subsystem).toEqual(
    expect.arrayContaining([
      request,
      "@module=probe.api",
      "region=north",
      "tf_rpc=ApplyResourceChange",
      "tf_resource_type=probe_job",
      "tf_provider_addr=registry.terraform.io/acme/probe",
    ]),
  );
});

test("a subsystem can be heard while the rest of the provider is quiet", async () => {
  const env = { TF_LOG: "error", TF_LOG_PROVIDER: "debug", TF_LOG_PROVIDER_PROBE: "off" };
  const lines = await linesUnder({ ...env, TF_LOG_PROVIDER_PROBE_API: "debug" });
  expect(lines).toEqual([expect.stringContaining("from a subsystem")]);
});
