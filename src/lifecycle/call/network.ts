/** Makes requests from a provider behave as they do from Terraform and from providers in Go. */

const LOOPBACK = ["localhost", "127.0.0.1", "127.0.0.0/8", "::1", "[::1]"];

/** Requests to this machine, credentials and all, are not for a proxy. Every HTTP client reads these variables. */
function exemptLoopback(env: NodeJS.ProcessEnv): void {
  if (!["http_proxy", "https_proxy", "all_proxy"].some((name) => env[name] || env[name.toUpperCase()])) return;
  const exempt = (env.no_proxy || env.NO_PROXY || "").split(",").map((host) => host.trim());
  if (exempt.includes("*")) return;
  env.NO_PROXY = env.no_proxy = [...new Set([...exempt, ...LOOPBACK])].filter(Boolean).join();
}

/** Go trusts any certificate in these. Bun by itself trusts only those that signed themselves. */
function withIntermediates(init: BunFetchRequestInit | undefined): BunFetchRequestInit | undefined {
  if (!process.env.SSL_CERT_FILE && !process.env.SSL_CERT_DIR) return init;
  const tls = { allowPartialTrustChain: true, ...init?.tls };
  return { ...init, tls };
}

/** Bun gives a request up after five idle minutes, which would orphan what a slow create makes. */
const withoutIdleTimeout = (init: BunFetchRequestInit | undefined): RequestInit =>
  ({ timeout: false, ...init }) as RequestInit;

function adjustFetch(): void {
  const native = globalThis.fetch;
  // A test's mock is left as it is.
  if (!String(native).includes("[native code]") || "mock" in native) return;
  const adjusted = (...[input, init]: Parameters<typeof fetch>): Promise<Response> =>
    native(input, init instanceof Request ? init : withoutIdleTimeout(withIntermediates(init)));
  globalThis.fetch = Object.assign(adjusted, { preconnect: native.preconnect });
}

/** An executable is built with this flag, under which Bun reads the system's roots only once it needs them. */
export const SYSTEM_ROOTS_FLAG = "--use-system-ca";

let trustsSystem = process.execArgv.includes(SYSTEM_ROOTS_FLAG);

/** The system's store, `SSL_CERT_FILE` and every file in `SSL_CERT_DIR`, beside the roots that Bun brings. */
function trustSystemRoots(): void {
  if (trustsSystem) return;
  trustsSystem = true;
  const { getCACertificates, setDefaultCACertificates } = require("node:tls") as typeof import("node:tls");
  setDefaultCACertificates?.([...new Set([...getCACertificates("default"), ...getCACertificates("system")])]);
}

/** It may be called any number of times. */
export function prepareNetwork(): void {
  exemptLoopback(process.env);
  adjustFetch();
  trustSystemRoots();
}
