import { join } from "node:path";
import { sha256 } from "../checksums.ts";
import type { Release } from "../verify.ts";
import { isPrerelease } from "../version.ts";
import type { Credentials } from "./credentials.ts";
import { type Reply, type Service, send } from "./http.ts";
import { alreadyPublished, converge, type PublishOptions } from "./steps.ts";

interface GitHubOptions extends PublishOptions, Credentials {
  /** `owner/name`. */
  repo: string;
  /** Markdown for a new release's page. */
  notes?: string;
}

interface GitHubRelease {
  id: number;
  tag_name: string;
  draft: boolean;
  upload_url: string;
  html_url: string;
}

interface Asset {
  id: number;
  name: string;
  /** `starter` after an upload that broke off. */
  state: string;
  /** `sha256:…`; older servers and older assets have none. */
  digest?: string | null;
}

/** github.com takes uploads on a host beside its API, and GitHub Enterprise Server on its own or on one below it. */
function originsOf(url: string): string[] {
  const { origin, protocol, host } = new URL(url);
  return [origin, `${protocol}//uploads.${host.replace(/^api\./, "")}`];
}

async function* pages<T>(service: Service, first: string): AsyncGenerator<T> {
  for (let next: string | undefined = `${first}?per_page=100`; next; ) {
    const page: Reply = await send(service, next);
    yield* page.json<T[]>();
    next = /<([^>]+)>;\s*rel="next"/.exec(page.headers.get("link") ?? "")?.[1];
  }
}

/** Publishes a GitHub release, which stays a draft until every asset is up. Returns its page, once it has one. */
export async function publishToGitHub(release: Release, options: GitHubOptions): Promise<string | undefined> {
  const { repo, url, token, notes } = options;
  if (!/^[\w-]+\/(?!\.+$)[\w.-]+$/.test(repo)) {
    throw new Error(
      `${JSON.stringify(repo)} is not a repository. Write it like acme/terraform-provider-${release.name}.`,
    );
  }
  const service: Service = {
    token,
    origins: originsOf(url),
    headers: { accept: "application/vnd.github+json", "x-github-api-version": "2022-11-28" },
    accessAdvice: `Check that ${repo} exists, and that the token is valid and may write its contents.`,
  };
  const api = `${url}/repos/${repo}`;
  const tag = `v${release.version}`;
  const { names } = release;
  const local = (file: string): Bun.BunFile => Bun.file(join(release.dir, file));
  const hashes = new Map(release.checksums);
  for (const file of [names.checksums, names.signature]) hashes.set(file, sha256(await local(file).bytes()));

  const write = async (method: "POST" | "PATCH", path: string, fields: object): Promise<GitHubRelease> => {
    const headers = { "content-type": "application/json" };
    return (await send(service, `${api}${path}`, { method, headers, body: JSON.stringify(fields) })).json();
  };
  const isSame = async ({ id, name, state, digest }: Asset): Promise<boolean> => {
    if (state !== "uploaded") return false;
    if (digest?.startsWith("sha256:")) return digest === `sha256:${hashes.get(name)}`;
    const headers = { accept: "application/octet-stream" };
    return sha256((await send(service, `${api}/releases/assets/${id}`, { headers })).body) === hashes.get(name);
  };

  let remote: GitHubRelease | undefined;
  await converge(options, async (step) => {
    // Only the list shows drafts; it can lag behind one that was just made, so that one is fetched by its id.
    if (remote) remote = (await send(service, `${api}/releases/${remote.id}`)).json<GitHubRelease>();
    else {
      const tagged = (await Array.fromAsync(pages<GitHubRelease>(service, `${api}/releases`))).filter(
        (one) => one.tag_name === tag,
      );
      remote = tagged.find(({ draft }) => !draft) ?? tagged[0];
    }
    const assets = remote ? await Array.fromAsync(pages<Asset>(service, `${api}/releases/${remote.id}/assets`)) : [];
    const ours = assets.filter(({ name }) => hashes.has(name) || names.targetOf(name));

    if (remote && !remote.draft) {
      if (ours.length === 0) {
        throw new Error(
          `${repo} has a published release ${tag} without a provider. Delete it, keep the tag, and run this again.`,
        );
      }
      for (const file of hashes.keys()) {
        const asset = ours.find(({ name }) => name === file);
        if (!asset) throw alreadyPublished(`${tag} of ${repo}`, `it has no ${file}`);
        // Signing the same checksums again gives other bytes.
        if (file === names.signature || (await isSame(asset))) continue;
        throw alreadyPublished(`${tag} of ${repo}`, `its ${file} differs`);
      }
      return options.progress(`${tag} is already published with these files`);
    }

    // Without the tag, GitHub would make one on the default branch, whatever was built.
    if (!(await send(service, `${api}/git/ref/tags/${tag}`, { optional: true }))) {
      throw new Error(
        `${repo} has no tag ${tag}. Tag the commit that you released, and push it: git push origin ${tag}`,
      );
    }
    const fields = { tag_name: tag, name: tag, body: notes, prerelease: isPrerelease(release.version) };
    remote ??= await step(`create a draft release ${tag} in ${repo}`, () =>
      write("POST", "/releases", { ...fields, draft: true }),
    );

    const missing = new Set(hashes.keys());
    for (const asset of ours) {
      if (hashes.has(asset.name) && (await isSame(asset))) missing.delete(asset.name);
      else {
        const address = `${api}/releases/assets/${asset.id}`;
        await step(`remove the draft's outdated ${asset.name}`, () => send(service, address, { method: "DELETE" }));
      }
    }
    const uploads = remote?.upload_url.replace(/\{.*$/, "");
    if (uploads && !service.origins.includes(new URL(uploads).origin)) {
      throw new Error(
        `${url} wants uploads sent to ${new URL(uploads).origin}, which the token is not for. Check --url.`,
      );
    }
    for (const file of missing) {
      const headers = { "content-type": file.endsWith(".zip") ? "application/zip" : "application/octet-stream" };
      const address = `${uploads}?name=${encodeURIComponent(file)}`;
      await step(`upload ${file}`, () => send(service, address, { method: "POST", headers, body: local(file) }));
    }
    const path = `/releases/${remote?.id}`;
    remote =
      (await step(`publish ${tag}`, () => write("PATCH", path, { ...fields, name: undefined, draft: false }))) ??
      remote;
  });
  return remote?.html_url;
}
