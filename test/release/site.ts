import "reflect-metadata";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PemConverter, SubjectAlternativeNameExtension, X509CertificateGenerator } from "@peculiar/x509";
import { loopback } from "./loopback.ts";

/** Serves `root` over HTTPS on loopback like any file server: content types come from file names alone. */
export async function serveSite(root, certificateFolder) {
  const algorithm = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };
  const keys = await crypto.subtle.generateKey(algorithm, true, ["sign", "verify"]);
  const certificate = await X509CertificateGenerator.createSelfSigned({
    name: "CN=localhost",
    notBefore: new Date(Date.now() - 60_000),
    keys,
    signingAlgorithm: algorithm,
    extensions: [new SubjectAlternativeNameExtension([{ type: "dns", value: "localhost" }])],
  });
  const cert = certificate.toString("pem");
  const key = PemConverter.encode(await crypto.subtle.exportKey("pkcs8", keys.privateKey), "PRIVATE KEY");
  const SSL_CERT_FILE = join(certificateFolder, "site.pem");
  writeFileSync(SSL_CERT_FILE, cert);

  const server = loopback(
    async ({ url }) => {
      const file = Bun.file(join(root, url.pathname));
      return (await file.exists()) ? new Response(file) : new Response("Not Found", { status: 404 });
    },
    { tls: { cert, key } },
  );
  return { host: `localhost:${server.port}`, env: { SSL_CERT_FILE }, stop: server.stop };
}
