import { parseAddress } from "../../provider/address.ts";
import { stringifyExact } from "../terraform/json.ts";
import type { ProviderSource } from "../terraform/providers.ts";
import type { Attributes } from "../terraform/state.ts";
import type { Workspace } from "../terraform/workspace.ts";
import type { Acceptance, Step } from "./options.ts";

/** Everything that Terraform is given for one step. */
export interface Setup {
  readonly files: Readonly<Record<string, string>>;
  readonly variables: Attributes | undefined;
  readonly providers: readonly ProviderSource[];
}

export function setupFor(test: Acceptance, step: Step, previous: Setup | undefined): Setup {
  const own = typeof step.config === "string" ? { "main.tf": step.config } : (step.config ?? previous?.files);
  const name = ({ address }: ProviderSource): string => parseAddress(address).name;
  const { provider } = step;
  const usual = [test.provider ?? []].flat();
  return {
    files: { ...own, ...(test.sharedConfig && { "shared_config.tf": test.sharedConfig }) },
    variables: step.variables ?? previous?.variables,
    providers: provider ? [...usual.filter((other) => name(other) !== name(provider)), provider] : usual,
  };
}

/** Keeps a workspace in line with the setup of the step at hand. */
export class Stage {
  current: Setup | undefined;

  constructor(readonly workspace: Workspace) {}

  async enter(next: Setup): Promise<void> {
    const { workspace, current } = this;
    this.current = next;
    const swapped =
      current?.providers.length !== next.providers.length ||
      next.providers.some((provider, index) => provider !== current.providers[index]);
    if (swapped) await workspace.use(next.providers);
    await workspace.write({
      ...Object.fromEntries(Object.keys(current?.files ?? {}).map((name) => [name, null])),
      ...next.files,
      "steps.auto.tfvars.json": next.variables ? stringifyExact(next.variables) : null,
      ...(swapped && { ".terraform.lock.hcl": null }),
    });
    const installs = next.providers.some((provider) => "version" in provider);
    const needsInit =
      installs || Object.values(next.files).some((text) => /^\s*(module|backend|state_store)\s+"/m.test(text));
    if (needsInit && (swapped || !Bun.deepEquals(current?.files, next.files))) await workspace.init();
  }
}
