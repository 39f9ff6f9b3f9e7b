import { resolve } from "node:path";
import { status } from "@grpc/grpc-js";
import { launch } from "../../client/launch.ts";
import { Diagnostic_Severity } from "../../protocol/generated/tfplugin6.ts";
import type { Description } from "../describe/description.ts";
import { describeWire } from "../describe/from-wire.ts";
import { PATIENCE, runForDescription, withoutCredentials } from "./run.ts";

async function askAsTerraform(executable: string): Promise<Description> {
  await using provider = await launch(executable, { env: withoutCredentials() });
  const { v5, v6, handshake } = provider;
  const giveUp = setTimeout(() => provider.process.kill("SIGKILL"), PATIENCE);
  try {
    const schemas = await (handshake.protocol === 5 ? v5.getSchema() : v6.getProviderSchema());
    const identities = await (handshake.protocol === 5 ? v5 : v6).getResourceIdentitySchemas().catch((error) => {
      // It was built before there were identities.
      if (error?.code === status.UNIMPLEMENTED) return { identitySchemas: new Map(), diagnostics: [] };
      throw error;
    });
    // Both protocols number their severities alike.
    const failure = [...schemas.diagnostics, ...identities.diagnostics].find(
      ({ severity }) => severity === Diagnostic_Severity.ERROR,
    );
    if (failure) throw new Error(`${failure.summary}\n${failure.detail}`.trim());
    return describeWire({ ...schemas, identitySchemas: identities.identitySchemas });
  } finally {
    clearTimeout(giveUp);
  }
}

/** Describes any provider's executable: completely if it answers to `--schema`, else as Terraform sees it. */
export async function describeExecutable(path: string, source: string = path): Promise<Description> {
  try {
    const own = await runForDescription([resolve(path), "--schema"], source);
    return typeof own === "string" ? await askAsTerraform(resolve(path)) : own;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reasons: Record<string, string> = {
      EACCES: "It may not be run. Give it the execute bit with chmod +x.",
      ENOEXEC: "It is not a program for this machine. Name the build for this platform.",
      ENOENT: "Its loader is missing, so it is built for another system. Name the build for this one.",
    };
    throw new Error(`${source} gave no schema. ${reasons[code ?? ""] ?? message}`, { cause });
  }
}
