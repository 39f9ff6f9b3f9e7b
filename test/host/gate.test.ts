import "reflect-metadata";
import { expect, test } from "bun:test";
import { connect } from "node:tls";
import { BasicConstraintsExtension, PemConverter, X509CertificateGenerator } from "@peculiar/x509";
import { ALGORITHM, issueCertificate, toPem } from "../../src/host/transport/certificate.ts";
import { certificateTemplate } from "../../src/host/transport/certificate-template.ts";
import { Gate } from "../../src/host/transport/gate.ts";
import { listenPrivately } from "../../src/host/transport/listener.ts";

async function identity(name, issuer) {
  const keys = await crypto.subtle.generateKey(ALGORITHM, true, ["sign", "verify"]);
  const certificate = await X509CertificateGenerator.create({
    subject: name,
    issuer: issuer?.name ?? name,
    notBefore: new Date(Date.now() - 30_000),
    publicKey: keys.publicKey,
    signingKey: (issuer?.keys ?? keys).privateKey,
    signingAlgorithm: ALGORITHM,
    extensions: [new BasicConstraintsExtension(!issuer)],
  });
  const key = PemConverter.encode(await crypto.subtle.exportKey("pkcs8", keys.privateKey), "PRIVATE KEY");
  return { name, keys, key, cert: certificate.toString("pem") };
}

test.each(["TLSv1.2", "TLSv1.3"])("over %s, only the holder of the very certificate is heard", async (maxVersion) => {
  const terraform = await identity("CN=terraform");
  const own = await issueCertificate(await certificateTemplate());
  const gate = new Gate({ ...own, clientCertificate: terraform.cert });
  const heard = [];
  gate.admit = (socket) => ({
    received(bytes) {
      heard.push(String(bytes));
      socket.end();
    },
    drained() {},
    ended() {},
  });
  const listener = listenPrivately(gate);
  const speak = (words, { key, cert }) =>
    new Promise((done) => {
      const options = {
        path: listener.address,
        servername: "localhost",
        ca: toPem(own.certificate),
        maxVersion,
        key,
        cert,
      };
      connect(options).on("error", done).on("close", done).resume().write(words);
    });
  try {
    await speak("nobody", {});
    await speak("a stranger", await identity("CN=terraform"));
    await speak("one that it signed", await identity("CN=other", terraform));
    await speak("terraform", terraform);
  } finally {
    listener.close();
  }
  expect(heard).toEqual(["terraform"]);
});
