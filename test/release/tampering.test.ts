import { afterAll, describe, expect, test } from "bun:test";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { Workspace } from "terrabun/testing";
import { publishToFolder } from "../../release/publish/static.ts";
import { hostTarget } from "../../release/targets.ts";
import { fails, succeeds, terrabun } from "./commands.ts";
import { fakeRelease, folders } from "./fixtures.ts";
import { serveSite } from "./site.ts";

const folder = folders(afterAll);
const targets = [hostTarget()];
const genuine = await fakeRelease(folder(), { targets });
const forged = await fakeRelease(folder(), { targets, text: "forged" });
const [zip, { checksums }] = [genuine.names.zip(hostTarget()), genuine.names];

/** Publishes the genuine release, swaps some of its files for forged ones, and runs `terraform init`. */
async function tamper(files, through) {
  const to = folder();
  await publishToFolder(genuine, { to, address: genuine.address, progress() {} });
  const served = join(to, "mirror/registry.example.com/acme/demo");
  for (const file of files) copyFileSync(join(forged.dir, file), join(served, file));
  if (files.includes(checksums)) {
    const download = Bun.file(join(to, "v1/providers/acme/demo/1.0.0/download", hostTarget().replace("_", "/")));
    await download.write(JSON.stringify({ ...(await download.json()), shasum: forged.checksums.get(zip) }));
  }

  const server = await serveSite(to, folder());
  const [host, method] =
    through === "registry"
      ? [server.host, "direct {}"]
      : ["registry.example.com", `network_mirror { url = "https://${server.host}/mirror/" }`];
  await using terraform = await Workspace.create({
    provider: { address: `${host}/acme/demo`, version: "1.0.0" },
    cliConfig: `provider_installation {\n${method}\n}`,
    env: server.env,
  });
  const init = await terraform.run("init").finally(server.stop);
  return { init, verify: await terrabun(["verify", served, "--key", join(genuine.dir, genuine.names.publicKey)]) };
}

// Only on Linux does SSL_CERT_FILE make Terraform trust the test's certificate.
describe.if(process.platform === "linux")("Terraform and terrabun verify", () => {
  test.each(["registry", "mirror"])("accept what was published, through the %s", async (through) => {
    const { init, verify } = await tamper([], through);
    expect((await succeeds(init)).stdout).toContain("acme/demo v1.0.0");
    expect((await succeeds(verify)).stdout).toContain(genuine.packages[0].contentHash);
  });

  test.each(["registry", "mirror"])("refuse a swapped zip, through the %s", async (through) => {
    const { init, verify } = await tamper([zip], through);
    expect(await fails(init)).toContain("checksum");
    expect(await fails(verify)).toContain(`${zip}: its SHA-256 is not the one in SHA256SUMS`);
  });

  test("refuse checksums swapped to match that zip", async () => {
    const { init, verify } = await tamper([zip, checksums], "registry");
    expect(await fails(init)).toContain("signature");
    expect(await fails(verify)).toContain("does not vouch for these checksums");
  });
});
