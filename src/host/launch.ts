import { type Build, providerName } from "./build.ts";
import { handshakeLine, MAGIC_COOKIE, negotiate } from "./handshake.ts";
import { KEYBOARD_SIGNALS } from "./interrupt.ts";
import { writeFully } from "./stdio.ts";
import { issueCertificate } from "./transport/certificate.ts";
import { Gate } from "./transport/gate.ts";
import { listen } from "./transport/listener.ts";

/**
 * Serves one Terraform run. The handshake goes out before the server or any module is loaded: nothing that a module
 * prints can precede it, and Terraform sets up its side of the connection while they load.
 */
export async function launch(build: Build): Promise<void> {
  const { TF_PLUGIN_MAGIC_COOKIE, PLUGIN_PROTOCOL_VERSIONS, PLUGIN_CLIENT_CERT: clientCertificate } = process.env;
  if (TF_PLUGIN_MAGIC_COOKIE !== MAGIC_COOKIE) {
    throw new Error(
      `This is the ${providerName(build.address)} provider, a plugin that Terraform or OpenTofu starts by itself.\n` +
        `To use it, name "${build.address}" in required_providers. To debug it, run it with --debug. See also --help.`,
    );
  }
  // Ctrl-C reaches every process of the terminal. Terraform answers it by asking the provider to stop.
  for (const signal of KEYBOARD_SIGNALS) process.on(signal, () => {});

  const tls = clientCertificate ? { ...(await issueCertificate(build.certificate)), clientCertificate } : undefined;
  const gate = new Gate(tls);
  const listener = listen(gate);
  process.on("exit", listener.close);
  writeFully(1, handshakeLine(negotiate(build.protocols, PLUGIN_PROTOCOL_VERSIONS), listener, tls?.certificate));

  // Loaded synchronously, so that the server is ready before the first connection is taken.
  const { servePlugin } = require("./plugin.ts") as typeof import("./plugin.ts");
  servePlugin(build, gate);
}
