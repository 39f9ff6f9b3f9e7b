import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { clientCertificate } from "../../src/client/client-certificate.ts";
import { loopback } from "./loopback.ts";

/** Serves `root` over HTTPS on loopback like any file server: content types come from file names alone. */
export async function serveSite(root, certificateFolder) {
  // It is self-signed for localhost, and good for a server too.
  const { certificate: cert, key } = await clientCertificate();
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
