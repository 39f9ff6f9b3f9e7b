import { DefinitionError } from "../schema/define/spec.ts";

export interface Address {
  /** `host/namespace/name`, in lower case. */
  readonly source: string;
  readonly host: string;
  readonly namespace: string;
  readonly name: string;
}

const TERRAFORM_REGISTRY = "registry.terraform.io";
const OPENTOFU_REGISTRY = "registry.opentofu.org";

const ADDRESS = /^(?:([a-z\d][a-z\d.-]*(?::\d+)?)\/)?([a-z\d](?:[\w-]*[a-z\d])?)\/([a-z\d]+(?:-[a-z\d]+)*)$/;

/** Reads a provider's source address. Without a host, it is in the public Terraform registry. */
export function parseAddress(address: string): Address {
  const [, host = TERRAFORM_REGISTRY, namespace, name] = ADDRESS.exec(String(address).toLowerCase()) ?? [];
  const fail = (problem: string): never => {
    throw new DefinitionError(`The address ${JSON.stringify(address)}`, [problem]);
  };
  if (!namespace || !name) {
    return fail('write it as "registry.terraform.io/<namespace>/<name>". The name takes letters, digits and dashes.');
  }
  if (name.startsWith("terraform-"))
    fail(`Terraform forbids that prefix. Use "${name.replace(/^terraform-(provider-)?/, "")}".`);
  return { source: `${host}/${namespace}/${name}`, host, namespace, name };
}

/**
 * Why users could not name this address in `required_providers`, if so. It is no reason to refuse a provider, which
 * may be published under another.
 */
export function namespaceProblem({ namespace }: Address): string | undefined {
  if (!/_|--/.test(namespace)) return undefined;
  const who = namespace.includes("--") ? "Terraform refuses" : "Terraform before 1.16 refuses";
  return `${who} the namespace "${namespace}". Use letters, digits and single dashes, as in "${namespace.replace(/[_-]+/g, "-")}".`;
}

/** The address as users write it. Without the default host, Terraform and OpenTofu each take it for their own. */
export const portableSource = ({ source, host, namespace, name }: Address): string =>
  host === TERRAFORM_REGISTRY ? `${namespace}/${name}` : source;

/** The full addresses that `portableSource` stands for: Terraform's, then OpenTofu's if that is another. */
export const fullSources = ({ source, host, namespace, name }: Address): string[] =>
  host === TERRAFORM_REGISTRY ? [source, `${OPENTOFU_REGISTRY}/${namespace}/${name}`] : [source];
