import "reflect-metadata";
import { KeyObject } from "node:crypto";
import { BasicConstraintsExtension, SubjectAlternativeNameExtension, X509CertificateGenerator } from "@peculiar/x509";

const ALGORITHM = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };
const newKeys = () => crypto.subtle.generateKey(ALGORITHM, true, ["sign", "verify"]);

/** A certificate for 127.0.0.1, and the intermediate that signed it. Nobody has the root. */
export async function certificateChain() {
  const [root, middle, server] = await Promise.all([newKeys(), newKeys(), newKeys()]);
  const issue = async (subject, { publicKey }, issuer, { privateKey }, extension) => {
    const fields = { subject, issuer, publicKey, signingKey: privateKey, signingAlgorithm: ALGORITHM };
    const notBefore = new Date(Date.now() - 60_000);
    return (await X509CertificateGenerator.create({ ...fields, notBefore, extensions: [extension] })).toString("pem");
  };
  const address = new SubjectAlternativeNameExtension([{ type: "ip", value: "127.0.0.1" }]);
  return {
    intermediate: await issue("CN=middle", middle, "CN=root", root, new BasicConstraintsExtension(true, 0, true)),
    leaf: await issue("CN=server", server, "CN=middle", middle, address),
    key: KeyObject.from(server.privateKey).export({ type: "pkcs8", format: "pem" }),
  };
}
