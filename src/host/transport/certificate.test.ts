import { expect, test } from "bun:test";
import { createPrivateKey, X509Certificate } from "node:crypto";
import { issueCertificate } from "./certificate.ts";
import { certificateTemplate } from "./certificate-template.ts";

test("the template is the same every time, so that builds are", async () => {
  expect(await certificateTemplate()).toEqual(await certificateTemplate());
});

// One signature in 256 has a half that is a byte short, which DER must write differently.
test("every certificate is soundly signed by its own new key", async () => {
  const template = await certificateTemplate();
  const serials = new Set();
  for (let count = 0; count < 2000; count++) {
    const { certificate, key } = await issueCertificate(template);
    const parsed = new X509Certificate(certificate);
    expect(parsed.verify(parsed.publicKey) && parsed.checkPrivateKey(createPrivateKey(key))).toBe(true);
    serials.add(parsed.serialNumber);
  }
  expect(serials.size).toBe(2000);
});
