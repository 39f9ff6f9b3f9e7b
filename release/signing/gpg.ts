import { parseKeys, signingKeys, trimPassphrase } from "./keys.ts";
import type { Signer } from "./signature.ts";

type Env = Record<string, string | undefined>;

async function gpg(args: string[], env: Env, input: Uint8Array = new Uint8Array()): Promise<Uint8Array> {
  const child = Bun.spawn(["gpg", "--batch", "--no-armor", ...args], { env, stdin: input, stderr: "pipe" });
  const [output, errors, status] = await Promise.all([
    new Response(child.stdout).arrayBuffer(),
    new Response(child.stderr).text(),
    child.exited,
  ]);
  if (status === 0) return new Uint8Array(output);
  throw new Error(
    `gpg could not use the key in GPG_FINGERPRINT:\n${errors.trim()}\nCheck that gpg --list-secret-keys shows it, and that PASSPHRASE is its passphrase.`,
  );
}

/** Signs through the user's own gpg, so the key may live in an agent or on a smart card. */
export async function gpgSigner(fingerprint: string, env: Env): Promise<Signer> {
  if (!Bun.which("gpg", { PATH: env.PATH ?? "" })) {
    throw new Error("GPG_FINGERPRINT is set, but gpg is not on PATH. Install GnuPG, or set GPG_PRIVATE_KEY instead.");
  }
  const exported = await gpg(["--export-options", "export-minimal", "--export", fingerprint], env);
  if (exported.length === 0) {
    throw new Error(`gpg has no key ${fingerprint}. Set GPG_FINGERPRINT to one that gpg --list-secret-keys shows.`);
  }
  const [publicKey] = await parseKeys(exported, "What gpg exported");
  await signingKeys(publicKey);

  // The passphrase is the first line of the input, where no process listing shows it. Without one, the agent asks.
  const passphrase = trimPassphrase(env.PASSPHRASE ?? "");
  if (passphrase.includes("\n")) throw new Error("PASSPHRASE has several lines. Set it to the passphrase alone.");
  const unlock = passphrase ? ["--pinentry-mode", "loopback", "--passphrase-fd", "0"] : [];
  const args = [...unlock, "--local-user", fingerprint, "--no-textmode", "--output", "-", "--detach-sign"];
  return {
    publicKey,
    sign: (content) => gpg(args, env, Buffer.concat([Buffer.from(passphrase ? `${passphrase}\n` : ""), content])),
  };
}
