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

/** A DER integer has no leading zeros, except one that keeps it positive. */
function derInteger(bytes: Uint8Array): Buffer {
  const digits = bytes.subarray(bytes.findIndex((byte) => byte !== 0));
  return der(0x02, new Uint8Array((digits[0] ?? 0) >> 7), digits);
}

export const ALGORITHM = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" } as const;

/** Makes a new key and a self-signed certificate for it. Web Crypto is there already; `node:crypto` must be loaded. */
export async function issueCertificate(template: CertificateTemplate): Promise<Issued> {
  const { subtle } = crypto;
  const { publicKey, privateKey } = await subtle.generateKey(ALGORITHM, true, ["sign"]);
  const body = Buffer.from(template.body, "base64");
  body.set(new Uint8Array(await subtle.exportKey("spki", publicKey)), template.publicKeyAt);
  // The first byte stays, to keep the serial positive and its length as it is.
  crypto.getRandomValues(body.subarray(template.serialAt + 1, template.serialAt + SERIAL_LENGTH));
  const pair = new Uint8Array(await subtle.sign(ALGORITHM, privateKey, body));
  const signature = der(0x30, derInteger(pair.subarray(0, 32)), derInteger(pair.subarray(32)));
  return {
    certificate: der(0x30, body, Buffer.from(template.algorithm, "base64"), der(0x03, Uint8Array.of(0), signature)),
    key: toPem(Buffer.from(await subtle.exportKey("pkcs8", privateKey)), "PRIVATE KEY"),
  };
}

export const toPem = (bytes: Buffer, label = "CERTIFICATE"): string =>
  `-----BEGIN ${label}-----\n${bytes.toString("base64").replace(/.{1,64}/g, "$&\n")}-----END ${label}-----\n`;
