import { join } from "node:path";
import type { Key } from "openpgp";
import { keyId, parseKeys } from "../signing/keys.ts";
import { splitTarget } from "../targets.ts";
import type { Release } from "../verify.ts";
import type { Credentials } from "./credentials.ts";
import { type Service, send } from "./http.ts";
import { signatureProblem } from "./signed-by.ts";
import { alreadyPublished, converge, type PublishOptions } from "./steps.ts";

interface HcpOptions extends PublishOptions, Credentials {
  organization: string;
}

/** A JSON:API resource. Until a file is up it has an `…-upload` link for it, and then a `…-download` link. */
interface Resource {
  attributes: Record<string, unknown>;
  links?: Record<string, string | undefined>;
}

const JSON_API = "application/vnd.api+json";

async function list(service: Service, address: URL): Promise<Resource[]> {
  type Page = { data: Resource[]; meta?: { pagination?: { "next-page"?: number | null } } };
  const resources: Resource[] = [];
  // By number, since the `next` link of the GPG key list lacks that API's path prefix.
  for (let number: number | null | undefined = 1; number; ) {
    address.searchParams.set("page[number]", String(number));
    const page: Page = (await send(service, address.href)).json();
    resources.push(...page.data);
    number = page.meta?.pagination?.["next-page"];
  }
  return resources;
}

/** Publishes to the private registry of HCP Terraform or Terraform Enterprise. Returns the source address there. */
export async function publishToHcp(release: Release, options: HcpOptions): Promise<string> {
  const { url, token, organization: namespace } = options;
  const { name, version, names, key, protocols } = release;
  if (!/^[\w-]+$/.test(namespace)) {
    throw new Error(`${JSON.stringify(namespace)} is not an organization's name. It has letters, digits, "-" and "_".`);
  }
  if (!key) throw new Error("The private registry takes only signed releases. Release again with a key.");
  const service: Service = {
    token,
    origins: [new URL(url).origin],
    headers: { accept: JSON_API },
    accessAdvice: `Check that ${namespace} exists, and that the token is valid and may manage its private registry.`,
  };
  const source = `${new URL(url).host}/${namespace}/${name}`;
  const keys = `${url}/api/registry/private/v2/gpg-keys`;
  const providers = `${url}/api/v2/organizations/${namespace}/registry-providers`;
  const provider = `${providers}/private/${namespace}/${name}`;
  const platforms = `${provider}/versions/${version}/platforms`;
  const local = (file: string): Bun.BunFile => Bun.file(join(release.dir, file));

  const get = async (address: string): Promise<Resource | undefined> =>
    (await send(service, address, { optional: true }))?.json<{ data: Resource }>().data;
  const create = async (address: string, type: string, attributes: object): Promise<Resource> => {
    const body = JSON.stringify({ data: { type, attributes } });
    const reply = await send(service, address, { method: "POST", headers: { "content-type": JSON_API }, body });
    return reply.json<{ data: Resource }>().data;
  };
  const link = (resource: Resource | undefined, relation: string): string => {
    const address = resource?.links?.[relation];
    if (address) return new URL(address, url).href;
    throw new Error(`${url} gave no ${relation} link. ${service.accessAdvice}`);
  };

  /** Terraform gets the registry's copy of the key, which knows nothing of a subkey that was added since. */
  const checkedCopy = async ({ attributes }: Resource): Promise<Key[]> => {
    const what = `The copy of key ${keyId(key)} that ${url} holds`;
    const copy = await parseKeys(Buffer.from(String(attributes["ascii-armor"])), what);
    const problem = await signatureProblem(release, await local(names.signature).bytes(), copy);
    if (!problem) return copy;
    throw new Error(
      `${what} does not accept this release's signature, so nobody could install it: ${problem}.\n` +
        `Nothing was changed. If the key has a new subkey, replace the registry's copy with ${names.publicKey}: ` +
        `DELETE ${keys}/${namespace}/${keyId(key)}, then run this again. Or release again with a new key.`,
    );
  };

  /** How the registry's version differs from this release, if it does. */
  const differenceOf = async (remote: Resource, existing: Resource[], trusted: Key[]): Promise<string | undefined> => {
    const download = async (relation: string): Promise<Buffer> =>
      (await send(service, link(remote, relation), { signed: true })).body;
    if (String(remote.attributes["key-id"]).toUpperCase() !== keyId(key)) return "its signing key differs";
    if (remote.attributes["shasums-uploaded"]) {
      const checksums = await download("shasums-download");
      if (!checksums.equals(await local(names.checksums).bytes())) return "its SHA256SUMS differs";
    }
    if (remote.attributes["shasums-sig-uploaded"]) {
      const problem = await signatureProblem(release, await download("shasums-sig-download"), trusted);
      if (problem) return `its signature differs: ${problem}`;
    }
    if (String((remote.attributes.protocols as string[]).toSorted()) !== String(protocols.toSorted())) {
      return "its protocols differ";
    }
    for (const { attributes } of existing) {
      const target = `${attributes.os}_${attributes.arch}`;
      if (attributes.shasum !== release.checksums.get(names.zip(target))) return `its ${target} zip differs`;
    }
    return undefined;
  };

  await converge(options, async (step) => {
    const upload = (file: string, to: Resource | undefined, relation: string): Promise<unknown> =>
      step(`upload ${file}`, () => {
        const headers = { "content-type": "application/octet-stream" };
        return send(service, link(to, relation), { method: "PUT", headers, body: local(file), signed: true });
      });

    // This comes first because it tells a token without access from a provider that is not there yet.
    const known = await list(service, new URL(`${keys}?filter[namespace]=${namespace}`));
    const held = known.find(({ attributes }) => String(attributes["key-id"]).toUpperCase() === keyId(key));
    const trusted = held ? await checkedCopy(held) : [key];
    const address = `${provider}/versions/${version}`;
    let remote = await get(address);
    let existing = remote ? await list(service, new URL(platforms)) : [];
    const difference = remote && (await differenceOf(remote, existing, trusted));
    if (difference) {
      // Until a zip is up nobody can have installed it, so no lock file pins it.
      if (existing.some(({ attributes }) => attributes["provider-binary-uploaded"])) {
        throw alreadyPublished(`${source} ${version}`, difference);
      }
      await step(`remove the unfinished version ${version}, as ${difference}`, () =>
        send(service, address, { method: "DELETE" }),
      );
      [remote, existing] = [undefined, []];
    }

    if (!remote && !(await get(provider))) {
      const attributes = { name, namespace, "registry-name": "private" };
      await step(`create the provider ${source}`, () => create(providers, "registry-providers", attributes));
    }
    if (!held) {
      await step(`add the key ${keyId(key)}`, () =>
        create(keys, "gpg-keys", { namespace, "ascii-armor": key.armor() }),
      );
    }
    remote ??= await step(`create version ${version}`, () =>
      create(`${provider}/versions`, "registry-provider-versions", { version, "key-id": keyId(key), protocols }),
    );
    if (!remote?.attributes["shasums-uploaded"]) await upload(names.checksums, remote, "shasums-upload");
    if (!remote?.attributes["shasums-sig-uploaded"]) await upload(names.signature, remote, "shasums-sig-upload");

    for (const { target, file, sha256 } of release.packages) {
      const attributes = { ...splitTarget(target), shasum: sha256, filename: file };
      const platform =
        existing.find((one) => one.attributes.os === attributes.os && one.attributes.arch === attributes.arch) ??
        (await step(`add the platform ${target}`, () =>
          create(platforms, "registry-provider-version-platforms", attributes),
        ));
      if (!platform?.attributes["provider-binary-uploaded"]) await upload(file, platform, "provider-binary-upload");
    }
  });
  return source;
}
