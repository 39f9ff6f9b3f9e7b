import type { Entry } from "../mux/mux.ts";
import type { Protocol } from "../protocol/rpc.ts";
import type { CertificateTemplate } from "./transport/certificate.ts";

/** What `terrabun build` stamps into an executable: enough to shake hands before any module is loaded. */
export interface Build {
  readonly address: string;
  readonly version: string;
  /** Lowest first. */
  readonly protocols: readonly Protocol[];
  readonly certificate: CertificateTemplate;
  readonly entries: readonly Entry[];
}

export const providerName = (address: string): string => address.slice(address.lastIndexOf("/") + 1);
