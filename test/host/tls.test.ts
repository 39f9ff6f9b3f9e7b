import { expect, test } from "bun:test";
import { X509Certificate } from "node:crypto";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { credentials } from "@grpc/grpc-js";
import { clientCertificate } from "../../src/client/client-certificate.ts";
import { Connection } from "../../src/client/connection.ts";
import { launch } from "../../src/client/launch.ts";
import { ProviderDefinition } from "../../src/protocol/generated/tfplugin6.ts";
import { Workspace } from "../../src/testing/index.ts";
import { echo } from "./echo.ts";

async function outcome(connection) {
  try {
    return await connection
      .stub(ProviderDefinition)
      .getProviderSchema()
      .then(
        () => "served",
        ({ code }) => (code === 14 ? "refused" : code),
      );
  } finally {
    connection.close();
  }
}

test.each([
  ["by default", {}],
  ["with NODE_TLS_REJECT_UNAUTHORIZED=0", { NODE_TLS_REJECT_UNAUTHORIZED: "0" }],
  ["over TCP", { NODE_TLS_REJECT_UNAUTHORIZED: "0", TERRABUN_NETWORK: "tcp" }],
])("only Terraform's certificate is served, %s", async (_, env) => {
  await using provider = await launch((await echo()).executable, { env });
  const { network, address } = provider.handshake;
  expect(await outcome(provider.connect(undefined))).toBe("refused");
  expect(await outcome(provider.connect(await clientCertificate()))).toBe("refused");
  expect(await outcome(new Connection(network, address, credentials.createInsecure()))).toBe("refused");
  expect((await provider.v6.getProviderSchema()).diagnostics).toEqual([]);
});

test("a certificate that the machine trusts is refused", async () => {
  await using scratch = await Workspace.create();
  const trusted = await clientCertificate();
  await scratch.write({ "roots.pem": trusted.certificate });
  const roots = join(scratch.dir, "roots.pem");
  const env = { SSL_CERT_FILE: roots, NODE_EXTRA_CA_CERTS: roots, NODE_USE_SYSTEM_CA: "1" };
  await using provider = await launch((await echo()).executable, { env });
  expect(await outcome(provider.connect(trusted))).toBe("refused");
});

test.each(["nonsense", "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n"])(
  "it does not start with the client certificate %p",
  async (PLUGIN_CLIENT_CERT) => {
    await expect(launch((await echo()).executable, { env: { PLUGIN_CLIENT_CERT } })).rejects.toThrow("Invalid CA");
  },
);

test("each launch has a new key and serial, in a sound certificate, and writes nothing but its socket", async () => {
  await using scratch = await Workspace.create();
  const options = { cwd: scratch.dir, env: { TMPDIR: scratch.dir, HOME: scratch.dir } };
  await using first = await launch((await echo()).executable, options);
  await using second = await launch((await echo()).executable, options);
  await Promise.all([first.v6.getProviderSchema(), second.v6.getProviderSchema()]);

  const [a, b] = [first, second].map(({ handshake }) => new X509Certificate(handshake.certificate));
  expect(a.publicKey.equals(b.publicKey)).toBe(false);
  expect(a.serialNumber).not.toBe(b.serialNumber);
  expect([a.verify(a.publicKey), a.verify(b.publicKey)]).toEqual([true, false]);
  expect(a.checkHost("localhost")).toBe("localhost");
  expect(readdirSync(scratch.dir, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())).toEqual(
    [],
  );
});

test("it speaks cleartext when Terraform sends no certificate", async () => {
  await using provider = await launch((await echo()).executable, { env: { PLUGIN_CLIENT_CERT: undefined } });
  expect(provider.handshake.certificate).toBeUndefined();

  const config = 'resource "echo_text" "a" { text = "a" }';
  await using workspace = await Workspace.create({
    provider: await echo(),
    config,
    env: { TF_DISABLE_PLUGIN_TLS: "1" },
  });
  expect((await workspace.apply()).actions).toEqual({ "echo_text.a": "create" });
});
