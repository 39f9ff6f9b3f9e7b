import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Workspace } from "terrabun/testing";
import { assetNames } from "../../release/assets.ts";
import { hostTarget, TARGETS } from "../../release/targets.ts";
import { byCli } from "../support/cli.ts";
import { root, run, succeeds, terrabun } from "./commands.ts";
import { folders, gnupg, privateKey } from "./fixtures.ts";
import { serveSite } from "./site.ts";

// Every other platform costs a download of its runtime, so only CI builds them all.
const everything = Boolean(process.env.CI);
const targets = everything ? [...TARGETS] : [hostTarget()];
const folder = folders(afterAll);
const [dist, site] = [folder(), folder()];
const names = assetNames("files", "1.0.0");

function release(version, outdir, flags = [], env = {}) {
  const args = ["release", "examples/files/src/index.ts", "--version", version, "--outdir", outdir, ...flags];
  return succeeds(terrabun(args, { env: { GPG_PRIVATE_KEY: privateKey, ...env } }));
}
const chosen = everything ? [] : ["--target", ...targets];

beforeAll(() => release("v1.0.0", dist, chosen), 600_000);

test("writes the assets that the registry expects, and nothing else", () => {
  const others = [
    names.checksums,
    names.signature,
    names.manifest,
    names.publicKey,
    names.address,
    `${names.prefix}schema.json`,
  ];
  expect(readdirSync(dist).sort()).toEqual([...targets.map(names.zip), ...others].sort());
  expect(JSON.parse(readFileSync(join(dist, names.manifest), "utf8")).metadata.protocol_versions).toEqual([
    "5.0",
    "6.0",
  ]);
});

test.if(targets.includes("linux_amd64"))("the linux_amd64 zip is at most 47 MB", () => {
  expect(Bun.file(join(dist, names.zip("linux_amd64"))).size).toBeLessThanOrEqual(47e6);
});

test("sha256sum and gpg accept it", async () => {
  const sha256sum = Bun.which("sha256sum") ? ["sha256sum"] : ["shasum", "-a", "256"];
  const { stdout } = await succeeds(run([...sha256sum, "-c", names.checksums], { cwd: dist }));
  expect(stdout.match(/: OK$/gm)).toHaveLength(targets.length + 1);
  const gpg = gnupg(folder());
  gpg.run("--no-autostart", "--import", join(dist, names.publicKey));
  const files = [names.signature, names.checksums].map((file) => join(dist, file));
  expect(gpg.run("--no-autostart", "--status-fd", "1", "--verify", ...files).toString()).toContain("GOODSIG");
});

test("a second run gives the same hashes", async () => {
  const again = folder();
  await release("1.0.0", again, chosen, { TZ: "Pacific/Kiritimati", NODE_ENV: "development" });
  expect(readFileSync(join(again, names.checksums), "utf8")).toBe(readFileSync(join(dist, names.checksums), "utf8"));
}, 600_000);

// Only on Linux does SSL_CERT_FILE make Terraform trust the test's certificate.
describe.if(process.platform === "linux")("Terraform installs it", () => {
  const address = "registry.terraform.io/terrabun/files";
  const publish = (from) => succeeds(terrabun(["publish", "static", "--from", from, "--to", site]));
  const note = (content) => `resource "files_file" "note" {\n path = "note.txt"\n content = "${content}"\n}`;
  let server: Awaited<ReturnType<typeof serveSite>>;

  beforeAll(async () => {
    server = await serveSite(site, folder());
    await publish(dist);
  });
  afterAll(() => server.stop());

  const workspace = (source, method) =>
    Workspace.create({
      provider: { address: source, version: "~> 1.0" },
      cliConfig: `provider_installation {\n${method}\n}`,
      config: note("first"),
      env: server.env,
    });

  test.each([
    ["the network mirror", () => `network_mirror { url = "https://${server.host}/mirror/" }`],
    ["a filesystem mirror", () => `filesystem_mirror { path = "${site}/mirror" }`],
  ])("from %s", async (_, method) => {
    await using terraform = await workspace(address, method());
    await terraform.init();
    await terraform.apply();
    expect(await terraform.read("note.txt")).toBe("first");
  });

  test("from the registry, checking the signature, and upgrades it", async () => {
    const source = `${server.host}/terrabun/files`;
    await using terraform = await workspace(source, "direct {}");
    const { stdout } = await terraform.init();
    expect((await terraform.apply()).actions).toEqual({ "files_file.note": "create" });
    const verified = (await succeeds(terrabun(["verify", dist]))).stdout;
    expect(stdout).toContain(
      `v1.0.0 (${byCli({ opentofu: "signed", otherwise: "self-signed" })}, key ID ${/Signed with key (\w+)/.exec(verified)[1]})`,
    );
    const hashes = (text) => text.match(/(h1|zh):[^"]+/g);
    const locked = hashes(await terraform.read(".terraform.lock.hcl"));
    expect(locked).toHaveLength(targets.length + 2);
    expect(hashes(verified)).toEqual(expect.arrayContaining(locked));

    const installed = (version) =>
      join(
        terraform.dir,
        ".terraform/providers",
        source,
        version,
        hostTarget(),
        `terraform-provider-files_v${version}`,
      );
    expect(readFileSync(installed("1.0.0")).includes(join(root, "node_modules"))).toBe(false);

    const next = folder();
    await release("1.1.0", next, [
      "--target",
      hostTarget(),
      "--protocol",
      "5",
      ...(everything ? ["--libc", "both"] : []),
    ]);
    await publish(next);
    const { versions } = await Bun.file(join(site, "v1/providers/terrabun/files/versions")).json();
    expect(versions.map((one) => one.protocols)).toEqual([["5.0", "6.0"], ["5.0"]]);
    await terraform.write(note("second"));
    await terraform.init({ args: ["-upgrade"] });
    expect((await terraform.apply()).actions).toEqual({ "files_file.note": "update" });
    expect((await run([installed("1.1.0"), "--version"])).stdout).toBe("terraform-provider-files 1.1.0\n");
  });
});
