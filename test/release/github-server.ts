import { sha256 } from "../../release/checksums.ts";
import { loopback } from "./loopback.ts";

const PAGE = 2;

/** The release endpoints of GitHub's REST API as documented, under an Enterprise Server's paths, with tiny pages. */
export function githubServer({ token, repo, tags }) {
  const state = {
    releases: [],
    assets: [],
    digests: true,
    uploads: undefined,
    publishedWith: undefined,
    latest: undefined,
  };
  let ids = 0;
  const error = (status, message, errors) => Response.json({ message, errors }, { status });
  const storage = loopback(({ url }) => new Response(state.assets.find(({ id }) => `/${id}` === url.pathname).body));

  const page = (url, items) => {
    const number = Number(url.searchParams.get("page") ?? 1);
    url.searchParams.set("page", number + 1);
    const headers = number * PAGE < items.length ? { link: `<${url}>; rel="next"` } : {};
    return Response.json(items.slice((number - 1) * PAGE, number * PAGE), { headers });
  };
  const showRelease = (release) => ({
    ...release,
    html_url: `${api.url}/${repo}/releases/tag/${release.tag_name}`,
    upload_url: `${state.uploads ?? api.url}/api/uploads/repos/${repo}/releases/${release.id}/assets{?name,label}`,
  });
  const showAsset = ({ body, ...asset }) => ({ ...asset, digest: state.digests ? `sha256:${sha256(body)}` : null });
  const addRelease = (fields) => state.releases[state.releases.push({ id: ++ids, draft: false, ...fields }) - 1];
  const addAsset = (fields) => state.assets[state.assets.push({ id: ++ids, state: "uploaded", ...fields }) - 1];

  const api = loopback(({ method, url, headers, body }) => {
    if (headers.get("authorization") !== `Bearer ${token}`) return error(401, "Bad credentials");
    const [, root, path] = new RegExp(`^/api/(v3|uploads)/repos/${repo}(/.*)`).exec(url.pathname) ?? [];
    const id = Number(/\/(\d+)/.exec(path)?.[1]);
    const release = state.releases.find((one) => one.id === id);
    const assets = state.assets.filter((one) => one.release === id);
    const route = `${method} ${root} ${path?.replace(/\/\d+/, "/ID")}`;
    switch (route) {
      case "GET v3 /releases":
        return page(url, state.releases.map(showRelease));
      case "POST v3 /releases":
        return Response.json(showRelease(addRelease(JSON.parse(body))), { status: 201 });
      case "GET v3 /releases/ID":
        return Response.json(showRelease(release));
      case "PATCH v3 /releases/ID": {
        const { make_latest = "true", ...fields } = JSON.parse(body);
        if (!["true", "false", "legacy"].includes(make_latest)) return error(422, "Invalid request");
        state.publishedWith = assets.map(({ name }) => name).sort();
        Object.assign(release, fields);
        if (make_latest === "true" && !release.draft && !release.prerelease) state.latest = release.tag_name;
        return Response.json(showRelease(release));
      }
      case "GET v3 /releases/ID/assets":
        return page(url, assets.map(showAsset));
      case "POST uploads /releases/ID/assets": {
        const name = url.searchParams.get("name");
        if (release.immutable) return error(422, "Cannot upload assets to an immutable release.");
        if (!headers.has("content-type") || !headers.has("content-length")) return error(400, "Bad Request");
        if (!assets.some((one) => one.name === name)) {
          return Response.json(showAsset(addAsset({ release: id, name, body })), { status: 201 });
        }
        return error(422, "Validation Failed", [{ resource: "ReleaseAsset", code: "already_exists", field: "name" }]);
      }
      case "GET v3 /releases/assets/ID":
        if (headers.get("accept") !== "application/octet-stream") return Response.json({ id });
        return Response.redirect(`${storage.url}/${id}`, 302);
      case "DELETE v3 /releases/assets/ID":
        state.assets = state.assets.filter((one) => one.id !== id);
        return new Response(null, { status: 204 });
      default:
        return tags.some((tag) => route === `GET v3 /git/ref/tags/${tag}`)
          ? Response.json({})
          : error(404, "Not Found");
    }
  });
  const stop = () => Promise.all([api.stop(), storage.stop()]);
  return { url: `${api.url}/api/v3`, api, storage, state, addRelease, addAsset, stop };
}
