/** Turns the `tls` option into what `fetch` takes for each kind of server. */
import { createPrivateKey, X509Certificate } from "node:crypto";
import { getCACertificates } from "node:tls";
import { pinSecret } from "../../log/secrets.ts";
import type { TlsOptions } from "../options.ts";
import { checkNames, invalid } from "../settings.ts";

export type Tls = BunFetchRequestInit["tls"];

function parsed<T>(name: string, what: string, parse: () => T): T {
  try {
    return parse();
  } catch {
    throw invalid(`tls.${name}`, `Give ${what} as PEM text, which starts with "-----BEGIN", and not a file's name.`);
  }
}

/** Bun would report any of these faults as a socket that failed to open. */
export function checkTls(options: TlsOptions): void {
  checkNames("tls", options, ["ca", "cert", "key", "insecure"]);
  const { ca, cert, key } = options;
  if (key) pinSecret(key);
  if (ca) parsed("ca", "certificates", () => new X509Certificate(ca));
  if (!cert && !key) return;
  if (!cert || !key) throw invalid("tls", "Give both cert and key, or neither.");
  const certificate = parsed("cert", "a certificate", () => new X509Certificate(cert));
  const privateKey = parsed("key", "an unencrypted private key", () => createPrivateKey(key));
  if (!certificate.checkPrivateKey(privateKey)) throw invalid("tls.key", "Give the key that tls.cert was made with.");
}

/** As in Go, any certificate in `ca` is trusted: an intermediate or the server's own, and not only a root. */
const trusting = (ca: string | string[]): Tls => ({ ca, allowPartialTrustChain: true }) as Tls;

export function tlsForApi({ ca, cert, key, insecure }: TlsOptions): Tls {
  if (!ca && !cert && !insecure) return undefined;
  return { ...(ca && trusting(ca)), ...(cert && key && { cert, key }), ...(insecure && { rejectUnauthorized: false }) };
}

/** Another origin may have a public certificate, or one from the API's own authority. */
export const tlsForOthers = ({ ca }: TlsOptions): Tls =>
  ca ? trusting([ca, ...getCACertificates("default")]) : undefined;
