import type { ProviderDefinition } from "../../provider/definition.ts";
import { ProviderError } from "../../provider/errors.ts";
import { Call } from "../call/call.ts";
import type { Session } from "../call/session.ts";

/** Terraform cannot end until `close` has. */
const LIMIT_SECONDS = 5;

const tooSlow = (): ProviderError =>
  new ProviderError(`close did not finish in ${LIMIT_SECONDS} seconds`, { code: "deadline_exceeded" });

/** Forgets a provider's client, and has its `close` end it. Each client is closed once. */
export async function closeClient(call: Call, provider: ProviderDefinition): Promise<void> {
  const instance = call.session.instances.get(provider);
  call.session.instances.delete(provider);
  if (!provider.close || !instance || !("client" in instance)) return;
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(tooSlow()), LIMIT_SECONDS * 1000);
  const expired = new Promise((_, reject) => limit.signal.addEventListener("abort", () => reject(limit.signal.reason)));
  try {
    await Promise.race([
      expired,
      call.invoke(provider.close, { client: instance.client, signal: limit.signal }, undefined, provider),
    ]);
  } finally {
    clearTimeout(timer);
  }
}

/** Closes every client of a session. Terraform is no longer listening, so what goes wrong is logged. */
export function closeSession(session: Session): Promise<unknown> {
  const closing = [...session.instances.keys()].map(async (provider) => {
    const call = new Call(session, session.capabilities, () => ({ tf_provider_addr: provider.address.source }));
    await call.run(() => closeClient(call, provider));
    for (const { summary, detail } of call.takeDiagnostics()) call.log.warn(summary, { handler: "close", detail });
  });
  session.closed = Promise.all([session.closed, ...closing]);
  return session.closed;
}
