import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Workspace } from "terrabun/testing";
import { unzip, zip } from "../../release/archive.ts";
import { assetNames } from "../../release/assets.ts";
import { sha256 } from "../../release/checksums.ts";
import { hostTarget } from "../../release/targets.ts";
import { clientCertificate } from "../../src/client/client-certificate.ts";
import { lackForBareRoot, runInBareRoot } from "./bare-root.ts";
import { fails, run, succeeds, terrabun } from "./commands.ts";
import { fakeExecutable, folders, privateKey } from "./fixtures.ts";
import { canMakeAddons, makeAddon, nativePackage, PROBE_CONFIG, probe, write } from "./project.ts";
import { serveSite } from "./site.ts";

const folder = folders(afterAll);
const names = assetNames("demo", "1.0.0");
const [host, other] = [hostTarget(), "darwin_arm64"];
const recordOf = (target) => `${names.prefix}${target}.part.json`;

const lack = lackForBareRoot();
const lacking = lack ? ` [needs ${lack}]` : "";
const IMPORT_SURROUNDINGS = `import { surroundings } from ${JSON.stringify(join(import.meta.dir, "surroundings.ts"))};`;
const CHILDREN = { child: "[]\n", itself: "terraform-provider-demo 1.0.0\n" };
const IN_BARE_ROOT = { isBundled: true, tls: "trusted", hosts: "resolved", dns: "resolved" };

/** Installs the provider from the site's mirror in a root that holds only busybox, and gives what its probe found. */
async function probeInBareRoot(site) {
  const { certificate, key } = await clientCertificate();
  const root = write(folder(), {
    "etc/hosts": "127.0.0.1 localhost in-hosts.test\n",
    "etc/resolv.conf": "nameserver 127.0.0.1\n",
    "etc/ssl/certs/ca-certificates.crt": certificate,
    "tls/cert.pem": certificate,
    "tls/key.pem": key,
    "cli.tfrc": 'provider_installation {\nfilesystem_mirror { path = "/mirror" }\n}',
    "my module/main.tf": `terraform {\nrequired_providers {\ndemo = { source = "acme/demo" }\n}\n}\n${PROBE_CONFIG}`,
  });
  cpSync(join(site, "mirror"), join(root, "mirror"), { recursive: true });
  const script = 'cd "/my module"; terraform init >&2; terraform apply -auto-approve >&2; terraform output -raw json';
  const env = { TF_CLI_CONFIG_FILE: "/cli.tfrc", TLS_FOLDER: "/tls" };
  return JSON.parse((await succeeds(runInBareRoot(root, script, env))).stdout);
}

test.skipIf(lack)(`bundled machine code, as a new project releases it, runs with only busybox${lacking}`, async () => {
  const cwd = write(folder(), {
    "package.json": JSON.stringify({ name: "demo", terrabun: { libc: "bundled", release: { aot: true } } }),
    "src/index.ts": probe(IMPORT_SURROUNDINGS, "await surroundings()"),
  });
  const site = folder();
  const flags = ["--version", "1.0.0", "--no-sign", "--target", host];
  await succeeds(terrabun(["release", ...flags], { cwd }));
  // Bytecode, which a release falls back to, is 46 MB.
  expect(Bun.file(join(cwd, "dist", names.zip(host))).size).toBeLessThan(30e6);
  await succeeds(terrabun(["publish", "static", "--to", site, "--allow-unsigned"], { cwd }));
  expect(await probeInBareRoot(site)).toEqual({ ...CHILDREN, ...IN_BARE_ROOT });
});

describe.skipIf(!canMakeAddons)("a bundled release, made in parts [needs Linux and cc]", () => {
  const [cwd, site] = [folder(), folder()];
  const release = (...flags) =>
    terrabun(["release", "--version", "1.0.0", ...flags], { cwd, env: { GPG_PRIVATE_KEY: privateKey } });
  const merge = (...dirs) => release("--target", host, other, "--merge", ...dirs);
  const record = () => JSON.parse(readFileSync(join(cwd, "dist", host, recordOf(host)), "utf8"));
  const result = { ...CHILDREN, addon: 42 };

  /** A part as another machine would have made it, in a folder of its own as CI downloads it. */
  async function otherPart(changes = {}, text = "") {
    const archive = await zip([
      { name: names.executable(other), content: fakeExecutable(other, { text }), executable: true },
    ]);
    return write(folder(), {
      [`artifact/${other}/${names.zip(other)}`]: archive,
      [`artifact/${other}/${recordOf(other)}`]: JSON.stringify({
        ...record(),
        target: other,
        sha256: sha256(archive),
        ...changes,
      }),
    });
  }

  beforeAll(async () => {
    const imports = `import addon from "native"; ${IMPORT_SURROUNDINGS}`;
    const tripwire = 'if (process.env.GPG_PRIVATE_KEY) throw new Error("This ran beside the key.");';
    write(cwd, {
      "package.json": JSON.stringify({ name: "demo", terrabun: { libc: "bundled", release: { include: ["guides"] } } }),
      "src/index.ts": probe(`${imports} ${tripwire}`, "{ addon, ...(await surroundings()) }"),
      "LICENSE.md": "The author's licence",
      "guides/a b.md": "A guide",
      ...nativePackage(await makeAddon(folder())),
      "node_modules/native/LICENSE": "Copyright the native authors",
    });
    const git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
    for (const args of [["init"], ["commit", "--allow-empty", "--no-verify", "-m", "One"]])
      await succeeds(run([...git, ...args], { cwd }));
    await succeeds(terrabun(["release", "--version", "1.0.0", "--split"], { cwd }));
    await succeeds(merge("dist", await otherPart()));
    await succeeds(terrabun(["publish", "static", "--to", site], { cwd }));
  });

  test("has each part's zip as it was tried, and is signed", async () => {
    expect(readdirSync(join(cwd, "dist", host)).sort()).toEqual([recordOf(host), names.zip(host)]);
    expect(readFileSync(join(cwd, "dist", names.checksums), "utf8")).toContain(
      `${record().sha256}  ${names.zip(host)}`,
    );
    const { stdout } = await succeeds(terrabun(["verify", "dist"], { cwd }));
    expect(stdout).toMatch(new RegExp(`${other} .*${host} \\(bundled\\) .*Signed with key`, "s"));
  });

  test("holds the author's files, and a notice for all that is not theirs", async () => {
    const files = await unzip(readFileSync(join(cwd, "dist", names.zip(host))));
    const text = (name) => Buffer.from(files.find((file) => file.name === name).content).toString();
    expect([text("LICENSE.md"), text("guides/a b.md")]).toEqual(["The author's licence", "A guide"]);
    const notices = text("THIRD_PARTY_NOTICES.txt");
    const titles = notices.match(/(?<=^={80}\n).*(?=\n={80}$)/gm).join("\n");
    for (const title of [
      `Bun ${Bun.version}`,
      "@grpc/grpc-js",
      "@msgpack/msgpack",
      "terrabun",
      "native 1.0.0 (MIT)",
      "GNU C Library",
      "GCC's runtime",
    ]) {
      expect(titles).toContain(title);
    }
    expect(titles).not.toMatch(/^(?:demo|yargs|openpgp) /m);
    for (const words of [
      "Copyright the native authors",
      "GNU LIBRARY GENERAL PUBLIC LICENSE",
      "GNU LESSER GENERAL PUBLIC LICENSE",
    ]) {
      expect(notices).toContain(words);
    }
  });

  // The registry's port puts a colon in the installed path.
  test.each([
    ["the system's glibc", {}, false],
    ["its own, when told to", { TERRABUN_BUNDLED_LIBC: "1" }, true],
  ])("is installed from a registry and runs on %s", async (_, env, isBundled) => {
    const server = await serveSite(site, folder());
    await using terraform = await Workspace.create({
      provider: { address: `${server.host}/acme/demo`, version: "1.0.0" },
      cliConfig: "provider_installation {\ndirect {}\n}",
      config: PROBE_CONFIG,
      env: { ...server.env, ...env },
    });
    await terraform.init().finally(server.stop);
    await terraform.apply();
    expect(JSON.parse((await terraform.state()).get("data.demo_probe.it").json)).toEqual({ ...result, isBundled });
  });

  test.skipIf(lack)(`resolves names, speaks TLS and starts children with only busybox${lacking}`, async () => {
    expect(await probeInBareRoot(site)).toEqual({ ...result, ...IN_BARE_ROOT });
  });

  test.each([
    [{ commit: "abc" }, "has the commit abc, and this run"],
    [{ address: "acme/other" }, "has the address"],
    [{ protocols: [6] }, "has the protocols"],
    [{ source: false }, "has the --source setting false"],
    [{ sha256: "0" }, "has changed since it was built and tried"],
    [{ entries: null }, "is not as this terrabun's release --split writes it"],
  ])("a part with %j is refused", async (changes, message) => {
    expect(await fails(merge("dist", await otherPart(changes)))).toContain(message);
  });

  test("parts that are missing, doubled or unwanted are refused", async () => {
    expect(await fails(merge("src"))).toContain("src has no part of 1.0.0");
    expect(await fails(merge("absent"))).toContain("absent, which is not a folder");
    expect(await fails(merge(await otherPart(), await otherPart({}, "another")))).toContain(
      `different builds for ${other}`,
    );
    expect(await fails(release("--target", host, "--merge", await otherPart()))).toContain("which --target leaves out");
    expect(await fails(release("--split", "--merge", "dist"))).toContain("Leave one out");
  });

  test("a platform that no part covers is not cross-compiled without its addon", async () => {
    const missing = host === "linux_arm64" ? "linux_amd64" : "linux_arm64";
    const message = await fails(
      release("--libc", "glibc", "--outdir", "again", "--target", host, missing, "--merge", "dist"),
    );
    expect(message).toContain(`native: a native addon is needed, and none for ${missing}`);
  });

  test("the next version may not break its users unannounced", async () => {
    const next = write(folder(), { "src/index.ts": probe("", "0", "id: t.string()") });
    // The sysroot stops each run that passes the check, before it builds.
    const flags = ["--no-sign", "--libc", "bundled", "--sysroot", "src", "--target", host];
    const attempt = (version, ...more) =>
      fails(terrabun(["release", "--version", version, ...flags, ...more], { cwd: next }));
    const previous = ["--previous", join(cwd, "dist")];
    expect(await attempt("1.0.1", ...previous)).toMatch(
      /1 breaking change since 1\.0\.0.*id.*release it as 2\.0\.0, or pass --allow-breaking\. $/,
    );
    expect(existsSync(join(next, "dist"))).toBe(false);
    expect(await attempt("1.1.0", "--outdir", join(cwd, "dist"), "--split")).toContain("does not announce");
    expect(await attempt("2.0.0", ...previous)).toMatch(/as 2\.0\.0 announces.*needs glibc/);
    expect(await attempt("1.0.1", ...previous, "--allow-breaking")).toMatch(
      /let through by --allow-breaking.*needs glibc/,
    );
  });
});

describe("before anything is built", () => {
  const attempt = (files, ...flags) => {
    const cwd = write(folder(), { "src/index.ts": probe("", "0"), ...files });
    return fails(
      terrabun(["release", "--version", "1.0.0", "--no-sign", "--target", "linux_arm64", ...flags], { cwd }),
    );
  };
  const bundled = ["--libc", "bundled", "--sysroot", "root"];
  const libc = (target, version) =>
    fakeExecutable(target, { text: `GNU C Library (Test) stable release version ${version}.` });

  test.each([
    [
      "no glibc",
      {},
      bundled,
      /for linux_arm64, and there is none in root\..*libc6-arm64-cross.*--sysroot.*--split.*--libc glibc/,
    ],
    [
      "another platform's",
      { "root/lib/libc.so.6": libc("linux_amd64", "2.36") },
      bundled,
      /there is none in root\. Do/,
    ],
    [
      "an old one",
      { "root/lib/libc.so.6": libc("linux_arm64", "2.31") },
      bundled,
      /2\.34 or later.*The one in root.lib is 2\.31/,
    ],
    [
      "one with no loader",
      { "root/lib/libc.so.6": libc("linux_arm64", "2.36") },
      bundled,
      /has no ld-linux-aarch64\.so\.1/,
    ],
    ["a file that is not there", {}, ["--include", "NEWS"], /--include names NEWS, where there is no file/],
    ["a key", { "key.asc": privateKey }, ["--include", "key.asc"], /key\.asc holds a private key/],
    [
      "a name that Terraform would run",
      { "terraform-provider-demo.md": "" },
      ["--include", "terraform-provider-demo.md"],
      /that name is taken/,
    ],
  ])("%s is refused", async (_, files, flags, message) => {
    const stderr = await attempt(files, ...flags);
    expect(stderr).toMatch(message);
    expect(stderr).not.toContain("Building");
  });
});
