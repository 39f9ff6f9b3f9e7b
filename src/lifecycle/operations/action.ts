import { maskSecrets } from "../../log/secrets.ts";
import type { ActionDefinition } from "../../provider/kinds.ts";
import { toPlain } from "../../schema/convert/to-plain.ts";
import { fillAbsent } from "../../schema/convert/unset-and-empty.ts";
import type { Value } from "../../values/value.ts";
import type { Call } from "../call/call.ts";
import { Deferral } from "../call/deferral.ts";
import { revalidate } from "./validate-config.ts";

/** An `action` block may have no `config` block at all. */
const completed = ({ block }: ActionDefinition, config: Value): Value => fillAbsent(block.root, config ?? new Map());

/**
 * Finds out early what would stop an action. It is never deferred, which would spoil a saved plan: while there is no
 * client, the author's checks are skipped, and the provider's configuration is known by the time that the action runs.
 */
export async function planAction(call: Call, action: ActionDefinition, written: Value): Promise<void> {
  const { block, handlers, provider } = action;
  const config = completed(action, written);
  await revalidate(call, block, config);
  if (call.failed || !handlers.plan) return;
  try {
    await call.invoke(handlers.plan, { config: toPlain(block.root, config, "config") }, provider);
  } catch (error) {
    if (!(error instanceof Deferral)) throw error;
  }
}

/** Runs an action, passing each of its progress messages to `report` in order. */
export async function invokeAction(
  call: Call,
  action: ActionDefinition,
  written: Value,
  report: (message: string) => Promise<void>,
): Promise<void> {
  const { block, handlers, provider } = action;
  const config = completed(action, written);
  await revalidate(call, block, config);
  if (call.failed) return;

  call.session.hasWritten = true;
  let running = true;
  let reported = Promise.resolve();
  const progress = (message: string): void => {
    const text = maskSecrets(String(message)).toWellFormed();
    // Nothing may follow the event that completes the stream.
    if (running) reported = reported.then(() => report(text));
  };
  try {
    await call.invoke(handlers.invoke, { config: toPlain(block.root, config, "config"), progress }, provider);
  } finally {
    running = false;
    await reported;
  }
}
