import { pinSecret } from "../../log/secrets.ts";
import type { ProviderDefinition } from "../../provider/definition.ts";
import { eachSecret } from "../../schema/convert/secrets.ts";
import { toPlain } from "../../schema/convert/to-plain.ts";
import { fillAbsent } from "../../schema/convert/unset-and-empty.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { formatPath, type Path, ValueError } from "../../values/path.ts";
import { UNKNOWN } from "../../values/unknown.ts";
import { childrenOf, holdsUnknown, isUnknown, type Value } from "../../values/value.ts";
import type { Call } from "../call/call.ts";
import { prepareNetwork } from "../call/network.ts";
import { closeClient } from "./close.ts";
import { parseVariable, pinEnvironmentSecrets, withEnvironment } from "./environment.ts";
import { revalidate, validateConfig } from "./validate-config.ts";

/**
 * Validates the provider block alone. What it leaves to the environment counts as unknown, so that
 * `terraform validate` passes without credentials.
 */
export async function validateProvider(call: Call, { block }: ProviderDefinition, config: Value): Promise<void> {
  await validateConfig(
    call,
    block,
    withEnvironment(block.root, config, () => UNKNOWN),
  );
}

/** Completes the configuration from the environment, validates that, and makes the client. */
export async function configureProvider(
  call: Call,
  provider: ProviderDefinition,
  written: Value,
  terraformVersion: string,
): Promise<void> {
  const { root } = provider.block;
  call.root = root;
  await closeClient(call, provider);
  prepareNetwork();
  call.session.capabilities = call.capabilities;
  call.session.terraformVersion = terraformVersion;
  pinEnvironmentSecrets(provider);

  const sources: string[] = [];
  let completed = false;
  const config = withEnvironment(root, fillAbsent(root, written ?? new Map()), (attribute, found) => {
    const { path, spec } = attribute;
    const name = formatPath(path);
    completed = true;
    if (!found) {
      if (spec.optional || spec.default) return null;
      const detail = `Set \`${name}\` in the provider block, or the environment variable ${spec.env?.join(" or ")}.`;
      call.error(`Missing ${name}`, { detail, path });
      return null;
    }
    const { variable, text } = found;
    try {
      sources.push(`\`${name}\` from ${variable}`);
      return parseVariable(attribute, text);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      const form = attribute.element || attribute.members.size > 0 ? " Write it as JSON." : "";
      call.error(`Invalid value in ${variable}`, {
        detail: `It gives \`${name}\` its value: ${error.message}.${form}`,
        path,
      });
      return null;
    }
  });
  eachSecret(root, config, pinSecret);
  if (call.failed) return;

  if (completed) {
    await revalidate(call, provider.block, config, { newValues: true });
    if (call.failed && sources.length > 0) {
      call.warn("Part of the provider's configuration comes from the environment", {
        detail: `${sources.join(", ")}.`,
      });
    }
    if (call.failed) return;
  }

  const unknown = [...new Set(unknownPaths(root, config).map(formatPath))];
  if (unknown.length > 0) {
    call.session.instances.set(provider, { unknown, config });
    return;
  }
  const client =
    provider.configure &&
    (await call.invoke(
      provider.configure,
      { config: toPlain(root, config, "config"), terraformVersion },
      undefined,
      provider,
    ));
  call.session.instances.set(provider, { client, config });
  // It has logged in, perhaps, before it reported an error.
  if (call.failed) await closeClient(call, provider);
}

/** The attributes whose being unknown keeps `configure` from running. */
function* unknownPaths(attribute: Attribute, value: Value): Generator<Path> {
  if (attribute.spec.mayBeUnknown || !holdsUnknown(value)) return;
  const { path, members, element } = attribute;
  if (path.length === 0 && isUnknown(value)) {
    for (const member of members.values()) yield member.path;
  } else if (isUnknown(value) || (!element && members.size === 0)) {
    yield path;
  } else {
    for (const [key, child] of childrenOf(value)) yield* unknownPaths(childOf(attribute, key) ?? attribute, child);
  }
}
