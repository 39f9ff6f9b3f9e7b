import { afterAll, expect, test } from "bun:test";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { waitFor } from "terrabun";
import { Workspace } from "terrabun/testing";
import { clientCertificate } from "../../src/client/client-certificate.ts";
import { terrabun } from "../release/commands.ts";
import { folders } from "../release/fixtures.ts";
import { build } from "../support/build.ts";
import { cli, isOpenTofu } from "../support/cli.ts";

const ENTRY = join(import.meta.dir, "providers/unruly.ts");
const folder = folders(afterAll);
const open = async (config, env?, terraform?) =>
  Workspace.create({ provider: await build(ENTRY), config, env, terraform });
const job = (does, given = "") => `resource "unruly_job" "${does}" {\ndoes = "${does}"\nwith = "${given}"\n}\n`;
const serve = (fetch, options?) => Bun.serve({ hostname: "127.0.0.1", port: 0, idleTimeout: 0, fetch, ...options });

/** The result of a `fetch` job, from the executable and from `terrabun dev`. */
async function fetched(url, env) {
  await using workspace = await open(job("fetch", url), env);
  await using source = await open(job("fetch", url));
  const dev = terrabun(["dev", ENTRY, "--", "apply", "-auto-approve"], {
    cwd: source.dir,
    env: { ...env, TF_ACC_TERRAFORM_PATH: cli.path, CHECKPOINT_DISABLE: "1", TF_CLI_CONFIG_FILE: "/dev/null" },
  });
  await Promise.all([workspace.apply(), dev]);
  return await Promise.all([workspace, source].map(async (one) => (await one.state()).get("unruly_job.fetch").result));
}

test("a child that outlives the provider does not keep Terraform waiting, and each login has its logout", async () => {
  await using workspace = await open(`provider "unruly" { tunnel = true }\n${job("print")}`);
  try {
    await workspace.apply();
    expect(await workspace.read("sessions")).toBe("in\nout\nin\nout\n");
  } finally {
    for (const pid of (await workspace.read("tunnels")).trim().split("\n")) process.kill(Number(pid));
  }
});

test.each(["print", "shell"])(
  "a child's long line does not stop a %s, and its output is logged, masked",
  async (does) => {
    await using workspace = await open(job(does), { TF_LOG_PROVIDER: "info" });
    const { stderr } = await workspace.apply();
    expect(stderr).toContain("x".repeat(1000));
    expect(stderr).toContain("out ***");
    expect(stderr).toMatch(/WARN.*err \*\*\*/);
    expect(stderr).not.toContain("token-of-the-provider");
  },
);

test("a crash in native code is reported with Bun's own words", async () => {
  // OpenTofu makes no report of a provider's crash, and has it only in its log.
  const env = { BUN_ENABLE_CRASH_REPORTING: "0", ...(isOpenTofu && { TF_LOG_PROVIDER: "error" }) };
  await using workspace = await open(job("crash"), env);
  const { stderr } = await workspace.run("apply", "-auto-approve");
  expect(stderr).toMatch(/panic: the provider ended abruptly.*Segmentation fault at address 0x8/s);
});

test("a second Ctrl-C ends a provider that is stuck in a loop", async () => {
  const leader = join(folder(), "terraform");
  writeFileSync(leader, `#!/bin/sh\nexec setsid '${cli.path}' "$@"\n`, { mode: 0o755 });
  await using workspace = await open(job("spin"), {}, leader);
  const apply = workspace.spawn("apply", "-auto-approve");
  await waitFor(() => existsSync(join(workspace.dir, "spinning")), { maxDelay: 50 });
  process.kill(-apply.pid, "SIGINT");
  await apply.waitFor("Stopping operation");
  // The system merges two signals that come before a process has had its turn. No one types that fast.
  await Bun.sleep(1000);
  process.kill(-apply.pid, "SIGINT");
  const { code, stderr } = await apply.exited;
  expect([code, stderr]).toEqual([1, expect.not.stringContaining("panic")]);
});

test("writes with one lock run one at a time, across types and aliases", async () => {
  const entries = (type, provider) =>
    `resource "unruly_${type}" "${provider.at(-1)}" {\ncount = 4\nprovider = ${provider}\nline = "${type} ${provider} \${count.index}"\n}\n`;
  const aliases = ["a", "b"].map((alias) => `provider "unruly" { alias = "${alias}" }\n`).join("");
  await using workspace = await open(
    aliases + entries("rule", "unruly.a") + entries("route", "unruly.a") + entries("rule", "unruly.b"),
  );
  await workspace.write({ list: "" });
  await workspace.apply();
  expect(new Set((await workspace.read("list")).trim().split("\n")).size).toBe(12);
});

test("a request is not given up for being idle", async () => {
  // Bun looks for idle requests every four seconds. This variable shortens its five minutes.
  await using api = serve(() => Bun.sleep(9000).then(() => new Response("late")));
  expect(await fetched(api.url.href, { BUN_CONFIG_HTTP_IDLE_TIMEOUT: "1" })).toEqual(["late", "late"]);
});

test("a request to this machine does not go to the proxy", async () => {
  await using api = serve(() => new Response("direct"));
  await using proxy = serve(() => new Response("proxied"));
  const env = { HTTP_PROXY: proxy.url.href, http_proxy: undefined, NO_PROXY: undefined, no_proxy: undefined };
  expect(await fetched(api.url.href, env)).toEqual(["direct", "direct"]);
});

test.if(process.platform === "linux")("any file in SSL_CERT_DIR is trusted, as by Terraform", async () => {
  const { certificate: cert, key } = await clientCertificate();
  const SSL_CERT_DIR = folder();
  writeFileSync(join(SSL_CERT_DIR, "corp.crt"), cert);
  await using api = serve(() => new Response("trusted"), { tls: { cert, key } });
  expect(await fetched(`https://localhost:${api.port}`, { SSL_CERT_DIR })).toEqual(["trusted", "trusted"]);
});

test("bytes that are not UTF-8 are an error that says so", async () => {
  const latin1 = join(folder(), "terraform");
  writeFileSync(latin1, `#!/bin/sh\nTF_VAR_name=$(printf 'caf\\351') exec '${cli.path}' "$@"\n`, { mode: 0o755 });
  await using workspace = await open(`variable "name" {}\n${job("print", "${var.name}")}`, {}, latin1);
  const { errors } = await workspace.plan({ allowErrors: true });
  expect(errors).toMatchObject([{ detail: expect.stringContaining("with: the text is not valid UTF-8") }]);
});
