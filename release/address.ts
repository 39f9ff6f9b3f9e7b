export interface Address {
  host: string;
  namespace: string;
  name: string;
}

const PART = "[a-z0-9]+(?:[-_]+[a-z0-9]+)*";
const ADDRESS = new RegExp(`^(?:(${PART}(?:\\.${PART})*(?::\\d+)?)/)?(${PART})/(${PART})$`);

/** Reads a source address. Its parts become folder names and URL segments, so nothing else may pass. */
export function parseAddress(text: string): Address {
  const [, host = "registry.terraform.io", namespace, name] = ADDRESS.exec(text.trim().toLowerCase()) ?? [];
  if (namespace && name) return { host, namespace, name };
  throw new Error(`${JSON.stringify(text)} is not a provider address. Write it like registry.example.com/acme/cloud.`);
}

export const formatAddress = ({ host, namespace, name }: Address): string => `${host}/${namespace}/${name}`;
