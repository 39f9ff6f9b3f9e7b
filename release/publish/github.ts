import { join } from "node:path";
import { nextLink } from "../../src/http/link.ts";
import { sha256 } from "../checksums.ts";
import type { Release } from "../verify.ts";
import { isPrerelease, isVersion } from "../version.ts";
import type { Credentials } from "./credentials.ts";
import { type Reply, type Service, send } from "./http.ts";
import { signatureProblem } from "./signed-by.ts";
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
  prerelease: boolean;
  /** Its assets can no longer change. Older servers do not say. */
  immutable?: boolean;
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
    next = nextLink(page.headers);
  }
}

/** GitHub marks whatever was published last as Latest, a backport too. */
const isSuperseded = (version: string, releases: readonly GitHubRelease[]): boolean =>
  releases.some(({ tag_name, draft, prerelease }) => {
    const other = tag_name.replace(/^v/, "");
    return !draft && !prerelease && isVersion(other) && Bun.semver.order(other, version) > 0;
  });

/**
 * Publishes a GitHub release, which stays a draft until every asset is up. One that somebody has published already
 * gets the assets that it lacks. Returns its page, once it has one.
 */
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
  // They are uploaded in this order, and no registry takes a release before it has the last.
  for (const file of [names.checksums, names.signature]) hashes.set(file, sha256(await local(file).bytes()));

  const write = async (method: "POST" | "PATCH", path: string, fields: object): Promise<GitHubRelease> => {
    const headers = { "content-type": "application/json" };
    return (await send(service, `${api}${path}`, { method, headers, body: JSON.stringify(fields) })).json();
  };
  const download = async ({ id }: Asset): Promise<Buffer> =>
    (await send(service, `${api}/releases/assets/${id}`, { headers: { accept: "application/octet-stream" } })).body;
  const isSame = async (asset: Asset): Promise<boolean> => {
    const { name, state, digest } = asset;
    if (state !== "uploaded" || !hashes.has(name)) return false;
    if (digest?.startsWith("sha256:")) return digest === `sha256:${hashes.get(name)}`;
    return sha256(await download(asset)) === hashes.get(name);
  };

  /** Anyone may have downloaded the assets of a published release, so none of them may be another than ours. */
  const refuseIfOther = async (uploaded: readonly Asset[]): Promise<void> => {
    const refuse = (difference: string): Error => alreadyPublished(`${tag} of ${repo}`, difference);
    for (const asset of uploaded.filter(({ name }) => name !== names.signature)) {
      if (!(await isSame(asset))) throw refuse(`its ${asset.name} differs`);
    }
    const signature = uploaded.find(({ name }) => name === names.signature);
    if (!signature || (await isSame(signature))) return;
    const problem = await signatureProblem(release, await download(signature), release.key ? [release.key] : []);
    if (problem) throw refuse(`its signature differs: ${problem}`);
  };

  let releases: GitHubRelease[] = [];
  let remote: GitHubRelease | undefined;
  await converge(options, async (step) => {
    // Only the list shows drafts; it can lag behind one that was just made, so that one is fetched by its id.
    if (remote) remote = (await send(service, `${api}/releases/${remote.id}`)).json<GitHubRelease>();
    else {
      releases = await Array.fromAsync(pages<GitHubRelease>(service, `${api}/releases`));
      const tagged = releases.filter((one) => one.tag_name === tag);
      remote = tagged.find(({ draft }) => !draft) ?? tagged[0];
    }
    const assets = remote ? await Array.fromAsync(pages<Asset>(service, `${api}/releases/${remote.id}/assets`)) : [];
    const ours = assets.filter(({ name }) => hashes.has(name) || names.targetOf(name));
    const isPublished = remote !== undefined && !remote.draft;
    const fields = { tag_name: tag, name: tag, body: notes, prerelease: isPrerelease(release.version) };

    const kept = new Set<string>();
    if (isPublished) {
      const uploaded = ours.filter(({ state }) => state === "uploaded");
      await refuseIfOther(uploaded);
      for (const { name } of uploaded) kept.add(name);
      if (kept.size === hashes.size) return options.progress(`${tag} is already published with these files`);
      if (remote?.immutable) {
        throw new Error(
          `${tag} of ${repo} was published without the provider's files, and is immutable. Release a new version, and leave its GitHub release a draft, or let this command make it.`,
        );
      }
      if (notes !== undefined) options.progress(`${tag} is published already, so it keeps its own notes`);
    } else {
      // Without the tag, GitHub would make one on the default branch, whatever was built.
      if (!(await send(service, `${api}/git/ref/tags/${tag}`, { optional: true }))) {
        throw new Error(
          `${repo} has no tag ${tag}. Tag the commit that you released, and push it: git push origin ${tag}`,
        );
      }
      remote ??= await step(`create a draft release ${tag} in ${repo}`, () =>
        write("POST", "/releases", { ...fields, draft: true }),
      );
      for (const asset of ours) if (await isSame(asset)) kept.add(asset.name);
    }

    for (const { id, name } of ours.filter((asset) => !kept.has(asset.name))) {
      const what = isPublished ? `the broken-off upload of ${name}` : `the draft's outdated ${name}`;
      await step(`remove ${what}`, () => send(service, `${api}/releases/assets/${id}`, { method: "DELETE" }));
    }
    const uploads = remote?.upload_url.replace(/\{.*$/, "");
    if (uploads && !service.origins.includes(new URL(uploads).origin)) {
      throw new Error(
        `${url} wants uploads sent to ${new URL(uploads).origin}, which the token is not for. Check --url.`,
      );
    }
    for (const file of hashes.keys().filter((name) => !kept.has(name))) {
      const headers = { "content-type": file.endsWith(".zip") ? "application/zip" : "application/octet-stream" };
      const address = `${uploads}?name=${encodeURIComponent(file)}`;
      await step(`upload ${file}`, () => send(service, address, { method: "POST", headers, body: local(file) }));
    }
    if (isPublished) return;
    const latest = isSuperseded(release.version, releases) && { make_latest: "false" };
    const final = { ...fields, ...latest, name: undefined, draft: false };
    const path = `/releases/${remote?.id}`;
    remote = (await step(`publish ${tag}`, () => write("PATCH", path, final))) ?? remote;
  });
  return remote?.html_url;
}
