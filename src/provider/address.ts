import { DefinitionError } from "../schema/spec.ts";

export interface Address {
  /** `host/namespace/name`, in lower case. */
  readonly source: string;
  readonly host: string;
  readonly namespace: string;
  readonly name: string;
}

const ADDRESS = /^(?:([a-z\d][a-z\d.-]*(?::\d+)?)\/)?([a-z\d](?:[\w-]*[a-z\d])?)\/([a-z\d]+(?:-[a-z\d]+)*)$/;

/** Reads a provider's source address. Without a host, it is in the public Terraform registry. */
export function parseAddress(address: string): Address {
  const [, host = "registry.terraform.io", namespace, name] = ADDRESS.exec(String(address).toLowerCase()) ?? [];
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
