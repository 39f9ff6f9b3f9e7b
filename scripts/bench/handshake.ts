import { clientCertificate } from "../../src/client/client-certificate.ts";
import { MAGIC_COOKIE } from "../../src/host/handshake.ts";
import type { Trial } from "./sample.ts";

/** Times an executable from spawn to its first line, started as Terraform would start it. */
export async function firstLineTrial(executable: string, socketDirectory: string): Promise<Trial> {
  const env = {
    ...process.env,
    TF_PLUGIN_MAGIC_COOKIE: MAGIC_COOKIE,
    PLUGIN_PROTOCOL_VERSIONS: "5,6",
    PLUGIN_CLIENT_CERT: (await clientCertificate()).certificate,
    PLUGIN_UNIX_SOCKET_DIR: socketDirectory,
  };
  return async () => {
    const start = performance.now();
    const child = Bun.spawn([executable], { env, stdin: "ignore", stderr: "ignore" });
    const { value } = await child.stdout.getReader().read();
    const time = performance.now() - start;
    child.kill("SIGKILL");
    await child.exited;
    if (
      !Buffer.from(value ?? [])
        .toString()
        .startsWith("1|")
    )
      throw new Error(`${executable} did not shake hands`);
    return time;
  };
}
