import { maskSecrets } from "../log/secrets.ts";
import type { ActionDefinition } from "../provider/definition.ts";
import { toPlain } from "../schema/to-plain.ts";
import type { Value } from "../values/value.ts";
import type { Call } from "./call.ts";
import { validateAttributes } from "./validate.ts";

/** An action has nothing to plan, so this only finds out early what would stop it. */
export async function planAction(call: Call, { block, provider }: ActionDefinition, config: Value): Promise<void> {
  call.root = block.root;
  await validateAttributes(call, block.root, config, false);
  // Without deferral the plan goes ahead: the provider's configuration is known by the time that the action runs.
  if (call.capabilities.deferralAllowed)
    await call.deferrable(
      async () => call.client(provider),
      () => undefined,
    );
}

export async function invokeAction(
  call: Call,
  action: ActionDefinition,
  config: Value,
  report: (message: string) => void,
): Promise<void> {
  const { root } = action.block;
  call.root = root;
  await validateAttributes(call, root, config, false);
  if (call.failed) return;
  let running = true;
  const progress = (message: string): void => {
    if (running) report(maskSecrets(String(message)).toWellFormed());
  };
  try {
    await call.invoke(action.handlers.invoke, { config: toPlain(root, config, "config"), progress }, action.provider);
  } finally {
    running = false;
  }
}
