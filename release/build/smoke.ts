import { resolve } from "node:path";
import { launch } from "../../src/client/launch.ts";
import { Diagnostic_Severity } from "../../src/protocol/generated/tfplugin6.ts";

type Env = Readonly<Record<string, string>>;

const PATIENCE = 60_000;

/** The author's key has no business in the provider's process. */
const WITHOUT_SECRETS = { GPG_PRIVATE_KEY: undefined, PASSPHRASE: undefined };

async function fetchSchema(executable: string, protocol: 5 | 6, env: Env): Promise<void> {
  await using provider = await launch(executable, { protocols: [protocol], env: { ...WITHOUT_SECRETS, ...env } });
  if (provider.handshake.protocol !== protocol) throw new Error(`It offered protocol ${provider.handshake.protocol}.`);
  const giveUp = setTimeout(() => provider.process.kill("SIGKILL"), PATIENCE);
  const reply = protocol === 5 ? provider.v5.getSchema() : provider.v6.getProviderSchema();
  const { diagnostics } = await reply.finally(() => clearTimeout(giveUp));
  // Both protocols number their severities alike.
  const errors = diagnostics.filter(({ severity }) => severity === Diagnostic_Severity.ERROR);
  if (errors.length > 0)
    throw new Error(errors.map(({ summary, detail }) => `${summary}\n${detail}`.trim()).join("\n"));
}

/** Starts a built provider as Terraform does, on each protocol, and fetches its schema. */
export async function smokeTest(executable: string, protocols: readonly (5 | 6)[], env: Env = {}): Promise<void> {
  for (const protocol of protocols) {
    await fetchSchema(resolve(executable), protocol, env).catch((cause: Error) => {
      const advice =
        "Once compiled, it has only what it imports by a literal path, and the files that it is seen to read. Name others with --asset. If that is not the cause, try --no-trim.";
      const failure = `The built provider gave no schema on protocol ${protocol}, so it was not kept.`;
      throw new Error(`${failure}\n${cause.message}\n${advice}`, { cause });
    });
  }
}
