import { expect, test } from "bun:test";
import { CREATE, dev, project, READ } from "./project.ts";
import { started } from "./support.ts";

test("dev -- runs Terraform with its arguments as typed, and exits with its code", async () => {
  await using workspace = await project(`${READ}\nvariable "n" {}\noutput "n" { value = var.n }`);
  await using run = dev(workspace, ["--", "plan", "-no-color", "-detailed-exitcode", "-var", "n=007", "-out", "1e3"]);
  expect(await run.exited).toBe(2);
  expect(run.output()).toMatch(/n +?= "007"\n.*text = "ab"/);
  expect(await workspace.read("1e3")).toStartWith("PK");
  expect(run.output()).not.toMatch(/TF_REATTACH_PROVIDERS|panic/);
});

test.each([
  ["a terminal", true, (run) => run.child.terminal.write("\x03")],
  ["a signal to the process", false, (run) => run.child.kill("SIGINT")],
  ["a signal to its group", false, (run) => process.kill(-run.child.pid, "SIGINT")],
  ["SIGTERM", false, (run) => run.child.kill("SIGTERM")],
])("an interrupt from %s reaches Terraform once, and the checkpoint is saved", async (_name, terminal, interrupt) => {
  await using workspace = await project(CREATE);
  await using run = dev(workspace, ["--", "apply", "-auto-approve", "-no-color"], { terminal });
  await started(workspace.dir);
  interrupt(run);
  expect(await run.exited).toBe(1);
  await run.waitFor(/Gracefully shutting down/);
  expect(run.output()).not.toContain("Two interrupts");
  expect((await workspace.state()).get("live_slow.this").text).toBe("half");
});

test.each([
  [["--", "plan"], /^terrabun: src\/index\.ts could not be loaded:\nsrc\/first\.ts:1:/],
  [["--terraform", "no-such-program", "--", "plan"], /no-such-program, which is not an executable/],
  [["--inspect=0.0.0.0:9229"], /--inspect takes a port on 127\.0\.0\.1/],
])("dev %j explains why it cannot start", async (args, message) => {
  await using workspace = await project(READ);
  await workspace.write({ "src/first.ts": "export const = 1;" });
  await using run = dev(workspace, args);
  expect(await run.exited).toBe(1);
  expect(run.output()).toMatch(message);
});
