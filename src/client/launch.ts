import { credentials } from "@grpc/grpc-js";
import { MAGIC_COOKIE } from "../host/handshake.ts";
import { toPem } from "../host/transport/certificate.ts";
import { GRPCControllerDefinition } from "../protocol/generated/plugin.ts";
import { ProviderDefinition as Provider5 } from "../protocol/generated/tfplugin5.ts";
import { ProviderDefinition as Provider6 } from "../protocol/generated/tfplugin6.ts";
import type { Protocol } from "../protocol/rpc.ts";
import { type ClientCertificate, clientCertificate } from "./client-certificate.ts";
import { Connection, type Stub } from "./connection.ts";

interface LaunchOptions {
  /** What the client offers. Default: both. */
  readonly protocols?: readonly Protocol[];
  /** Added to this process's environment; `undefined` removes a variable. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly cwd?: string;
}

interface Handshake {
  readonly protocol: number;
  readonly network: string;
  readonly address: string;
  /** In PEM; absent for cleartext. */
  readonly certificate: string | undefined;
}

/** A provider's executable, started as Terraform starts it. Disposing of it shuts it down. */
export interface Launched extends AsyncDisposable {
  readonly process: Bun.Subprocess<"ignore", "pipe", "pipe">;
  readonly handshake: Handshake;
  readonly connection: Connection;
  readonly v5: Stub<Provider5>;
  readonly v6: Stub<Provider6>;
  /** All that it wrote to standard error, once it has exited. */
  readonly stderr: Promise<string>;
  /** A further connection, which presents this certificate or none. */
  connect(identity: ClientCertificate | undefined): Connection;
}

async function firstLine(stream: ReadableStream<Uint8Array>): Promise<string> {
  let text = "";
  for await (const chunk of stream.values({ preventCancel: true })) {
    text += Buffer.from(chunk).toString();
    if (text.includes("\n")) break;
  }
  return text.split("\n")[0] ?? "";
}

/** Starts a provider, shakes hands and connects with mutual TLS. */
export async function launch(
  executable: string,
  { protocols = [5, 6], env, cwd }: LaunchOptions = {},
): Promise<Launched> {
  const own = await clientCertificate();
  const plugin = {
    TF_PLUGIN_MAGIC_COOKIE: MAGIC_COOKIE,
    PLUGIN_PROTOCOL_VERSIONS: protocols.join(),
    PLUGIN_CLIENT_CERT: own.certificate,
  };
  const child = Bun.spawn([executable], {
    env: { ...process.env, ...plugin, ...env },
    cwd,
    stdin: "ignore",
    stdout: "pipe",
    stderr: "pipe",
  });
  const stderr = new Response(child.stderr).text();
  const giveUp = setTimeout(() => child.kill("SIGKILL"), 60_000);
  const line = await firstLine(child.stdout).finally(() => clearTimeout(giveUp));
  const [core, protocol, network = "", address = "", kind, der] = line.split("|");
  if (core !== "1" || kind !== "grpc") {
    child.kill("SIGKILL");
    throw new Error(`${executable} did not shake hands. It printed: ${`${line}\n${await stderr}`.trim() || "nothing"}`);
  }

  const certificate = der ? toPem(Buffer.from(der, "base64")) : undefined;
  const connect = (identity: ClientCertificate | undefined): Connection => {
    const [key, chain] = identity ? [Buffer.from(identity.key), Buffer.from(identity.certificate)] : [];
    return new Connection(
      network,
      address,
      certificate ? credentials.createSsl(Buffer.from(certificate), key, chain) : credentials.createInsecure(),
    );
  };
  const connection = connect(own);
  return {
    process: child,
    handshake: { protocol: Number(protocol), network, address, certificate },
    connection,
    v5: connection.stub(Provider5),
    v6: connection.stub(Provider6),
    stderr,
    connect,
    async [Symbol.asyncDispose]() {
      // Like Terraform: ask, then allow two seconds.
      const kill = setTimeout(() => child.kill("SIGKILL"), 2000);
      if (child.exitCode === null && child.signalCode === null)
        await connection
          .stub(GRPCControllerDefinition)
          .shutdown()
          .catch(() => {});
      connection.close();
      await child.exited;
      clearTimeout(kill);
    },
  };
}
