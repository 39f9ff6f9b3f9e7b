import { generateKeyPairSync, randomFillSync, sign } from "node:crypto";

/** A certificate laid out at build time, lacking only what must be new at each launch. */
export interface CertificateTemplate {
  /** The part that is signed, in base64. */
  readonly body: string;
  /** The signature algorithm's identifier, in base64. */
  readonly algorithm: string;
  /** Offsets into the body. */
  readonly serialAt: number;
  readonly publicKeyAt: number;
}

export interface Issued {
  /** DER. */
  readonly certificate: Buffer;
  /** PEM. It exists only in this process's memory. */
  readonly key: string;
}

export const SERIAL_LENGTH = 16;

function der(tag: number, ...parts: Uint8Array[]): Buffer {
  const content = Buffer.concat(parts);
  const { length } = content;
  const size = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Uint8Array.of(tag, ...size), content]);
}

/** Makes a new P-256 key and a self-signed certificate for it. */
export function issueCertificate(template: CertificateTemplate): Issued {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const body = Buffer.from(template.body, "base64");
  body.set(publicKey.export({ type: "spki", format: "der" }), template.publicKeyAt);
  // The first byte stays, to keep the serial positive and its length as it is.
  randomFillSync(body, template.serialAt + 1, SERIAL_LENGTH - 1);
  const signature = der(0x03, Uint8Array.of(0), sign("sha256", body, privateKey));
  return {
    certificate: der(0x30, body, Buffer.from(template.algorithm, "base64"), signature),
    key: privateKey.export({ type: "pkcs8", format: "pem" }).toString(),
  };
}

export const toPem = (certificate: Buffer): string =>
  `-----BEGIN CERTIFICATE-----\n${certificate.toString("base64").replace(/.{1,64}/g, "$&\n")}-----END CERTIFICATE-----\n`;
