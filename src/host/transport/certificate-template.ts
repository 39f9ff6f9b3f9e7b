import "reflect-metadata";
import {
  BasicConstraintsExtension,
  ExtendedKeyUsage,
  ExtendedKeyUsageExtension,
  KeyUsageFlags,
  KeyUsagesExtension,
  SubjectAlternativeNameExtension,
  X509CertificateGenerator,
} from "@peculiar/x509";
import { ALGORITHM, type CertificateTemplate, SERIAL_LENGTH } from "./certificate.ts";

/**
 * Lays out the server's certificate. This runs at build time, since loading the library takes longer than all the
 * rest of a launch. The result holds no key and is the same every time.
 */
export async function certificateTemplate(): Promise<CertificateTemplate> {
  const keys = await crypto.subtle.generateKey(ALGORITHM, true, ["sign", "verify"]);
  const serial = Buffer.alloc(SERIAL_LENGTH, 0x7e);
  const sample = await X509CertificateGenerator.createSelfSigned({
    serialNumber: serial.toString("hex"),
    name: "CN=localhost, O=terrabun",
    // The key lasts one launch, so dates add no safety, and these hold whatever the clock says.
    notBefore: new Date("1970-01-01T00:00:00Z"),
    notAfter: new Date("9999-12-31T00:00:00Z"),
    signingAlgorithm: ALGORITHM,
    keys,
    extensions: [
      new BasicConstraintsExtension(true, undefined, true),
      new KeyUsagesExtension(KeyUsageFlags.digitalSignature | KeyUsageFlags.keyCertSign, true),
      new ExtendedKeyUsageExtension([ExtendedKeyUsage.serverAuth]),
      new SubjectAlternativeNameExtension([{ type: "dns", value: "localhost" }]),
    ],
  });

  // A certificate is a sequence of the body, the algorithm and the signature. The first two lengths take two bytes.
  const bytes = Buffer.from(sample.rawData);
  const bodyEnd = 8 + bytes.readUInt16BE(6);
  const body = bytes.subarray(4, bodyEnd);
  const algorithm = bytes.subarray(bodyEnd, bodyEnd + 2 + bytes.readUInt8(bodyEnd + 1));
  const publicKey = Buffer.from(sample.publicKey.rawData);
  const [serialAt, publicKeyAt] = [body.indexOf(serial), body.indexOf(publicKey)];
  body.fill(0, publicKeyAt, publicKeyAt + publicKey.length);
  return { body: body.toString("base64"), algorithm: algorithm.toString("base64"), serialAt, publicKeyAt };
}
