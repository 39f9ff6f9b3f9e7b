import { pinSecret } from "../../log/secrets.ts";
import type { ProviderDefinition } from "../../provider/definition.ts";
import { eachSecret } from "../../schema/convert/secrets.ts";
import { toPlain } from "../../schema/convert/to-plain.ts";
import { fillAbsent } from "../../schema/convert/unset-and-empty.ts";
import { formatPath, ValueError } from "../../values/path.ts";
import { UNKNOWN } from "../../values/unknown.ts";
import { childrenOf, holdsUnknown, isUnknown, type Value } from "../../values/value.ts";
import type { Call } from "../call/call.ts";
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
  call.session.instances.delete(provider);
  call.session.capabilities = call.capabilities;
  call.session.terraformVersion = terraformVersion;
  pinEnvironmentSecrets(provider);

  const sources: string[] = [];
  let completed = false;
  const config = withEnvironment(root, fillAbsent(root, written ?? new Map()), (attribute, variable, text, path) => {
    const name = formatPath(path);
    completed = true;
    if (text === undefined) {
      if (attribute.spec.optional || attribute.spec.default) return null;
      const detail = `Set \`${name}\` in the provider block, or the environment variable ${variable}.`;
      call.error(`Missing ${name}`, { detail, path });
      return null;
    }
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

  if (holdsUnknown(config)) {
    const unknown = [...childrenOf(config)].filter(([, value]) => holdsUnknown(value)).map(([name]) => String(name));
    call.session.instances.set(provider, { unknown: isUnknown(config) ? [...root.members.keys()] : unknown });
    return;
  }
  const client =
    provider.configure &&
    (await call.invoke(provider.configure, { config: toPlain(root, config, "config"), terraformVersion }));
  if (!call.failed) call.session.instances.set(provider, { client });
}
