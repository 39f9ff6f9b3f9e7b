import { expect, test } from "bun:test";
import { join } from "node:path";
import { fails, run } from "../../test/release/commands.ts";
import { cli } from "../../test/support/cli.ts";

test("a CLI other than the expected one is refused before any test runs", async () => {
  const command = [process.execPath, join(import.meta.dir, "main.ts"), "--expect", "opentofu=0.0.1"];
  // Without npm on the PATH, a broken check cannot start the suite, and with it this test again.
  const env = { TF_ACC_TERRAFORM_PATH: cli.path, PATH: import.meta.dir };
  const said = await fails(run(command, { env }));
  expect(said).toContain(`is ${cli.product}=${cli.version}, not opentofu=0.0.1`);
});
