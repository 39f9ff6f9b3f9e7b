import { expect } from "bun:test";
import { Resource } from "./resource.ts";
import { encode, isWhollyKnown } from "./wire.ts";

/** The results of a `list` block. It reads to the end of the stream, so that a provider that overruns is seen to. */
export async function* list(core, typeName, written, options = {}) {
  expect(core.identities.has(typeName), "a listed type has an identity").toBeTrue();
  const config = encode(core.schema.listResourceSchemas.get(typeName).block, written);
  await core.call("validateListResourceConfig", { typeName, config });
  for await (const event of core.stream("listResource", { typeName, config, limit: 100, ...options })) {
    core.accept(event);
    if (!event.identity) {
      expect(event.diagnostic, "only a warning may come without an identity").not.toBeEmpty();
      continue;
    }
    const { state, identity } = new Resource(core, typeName).receive(event.resourceObject, event.identity);
    expect(isWhollyKnown([state, identity])).toBeTrue();
    yield { name: event.displayName, identity, state };
  }
}

/** Validates and plans an action. */
export async function planAction(core, actionType, written) {
  const config = encode(core.schema.actionSchemas.get(actionType).schema.block, written);
  await core.call("validateActionConfig", { actionType, config });
  const { deferred } = await core.call("planAction", { actionType, config });
  expect(deferred, "a deferred action spoils a saved plan").toBeUndefined();
}

/** The progress messages of an action. `planned` is its configuration as it was known at plan time. */
export async function* invoke(core, actionType, written, planned = written) {
  await planAction(core, actionType, planned);
  const config = encode(core.schema.actionSchemas.get(actionType).schema.block, written);
  let last: object | undefined;
  for await (const event of core.stream("invokeAction", { actionType, config })) {
    expect(last, "nothing follows the completed event").toBeUndefined();
    expect(Boolean(event.progress), "an event is one of progress and completed").toBe(!event.completed);
    if (event.progress) yield event.progress.message;
    else last = event;
  }
  expect(last, "the stream is completed").toBeDefined();
  core.accept(last);
}
