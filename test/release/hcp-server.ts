import { readKey } from "openpgp";
import { loopback } from "./loopback.ts";

const PAGE = 1;

/** The private registry endpoints of HCP Terraform as documented, with tiny pages and a separate file store. */
export function hcpServer({ token, organization }) {
  const state = { providers: [], keys: [], versions: [], platforms: [], files: new Map() };
  const error = (status, title, detail) =>
    Response.json({ errors: [{ status: `${status}`, title, detail }] }, { status });
  const archivist = loopback(({ method, url, body }) => {
    const path = url.pathname.replace("/v1/object/secret/", "");
    if (method === "PUT") state.files.set(path, body);
    return new Response(method === "GET" ? state.files.get(path) : null);
  });

  const show = (attributes, files = {}) => {
    const resource = { attributes: { ...attributes }, links: {} };
    for (const [kind, path] of Object.entries(files)) {
      const uploaded = state.files.has(path);
      resource.attributes[`${kind}-uploaded`] = uploaded;
      resource.links[`${kind}-${uploaded ? "download" : "upload"}`] = `${archivist.url}/v1/object/secret/${path}`;
    }
    return resource;
  };
  const showVersion = (one) => show(one, { shasums: `${one.version}/sums`, "shasums-sig": `${one.version}/sig` });
  const showPlatform = (one) => show(one, { "provider-binary": `${one.version}/${one.os}_${one.arch}` });
  const page = (url, data) => {
    const number = Number(url.searchParams.get("page[number]") ?? 1);
    const pagination = { "next-page": number * PAGE < data.length ? number + 1 : null };
    return Response.json({ data: data.slice((number - 1) * PAGE, number * PAGE), meta: { pagination } });
  };

  const api = loopback(async ({ method, url, headers, body }) => {
    if (headers.get("authorization") !== `Bearer ${token}`) return error(401, "unauthorized");
    if (method === "POST" && headers.get("content-type") !== "application/vnd.api+json")
      return error(415, "media type");
    const { type, attributes } = method === "POST" ? JSON.parse(body).data : {};
    const add = (expected, list, item, unique, present = show) => {
      if (type !== expected || unique.some((field) => !item[field])) return error(422, "invalid attribute");
      if (list.some((one) => unique.every((field) => one[field] === item[field]))) {
        return error(422, "invalid attribute", "has already been taken");
      }
      list.push(item);
      return Response.json({ data: present(item) }, { status: 201 });
    };

    if (url.pathname === "/api/registry/private/v2/gpg-keys") {
      if (method === "GET") {
        if (url.searchParams.get("filter[namespace]") !== organization) return error(403, "forbidden");
        return page(
          url,
          state.keys.map((key) => show(key)),
        );
      }
      const id = (await readKey({ armoredKey: attributes["ascii-armor"] })).getKeyID().toHex().toUpperCase();
      return add("gpg-keys", state.keys, { ...attributes, "key-id": id }, ["namespace", "key-id"]);
    }
    const root = `/api/v2/organizations/${organization}/registry-providers`;
    if (url.pathname === root) return add("registry-providers", state.providers, attributes, ["name", "registry-name"]);
    const [name, versions, version, platforms] = url.pathname
      .replace(`${root}/private/${organization}/`, "")
      .split("/");
    const provider = state.providers.find((one) => one.name === name);
    if (!provider) return error(404, "not found");
    if (!versions) return Response.json({ data: show(provider) });
    if (!version) {
      if (!state.keys.some((key) => key["key-id"] === attributes["key-id"])) return error(422, "invalid key-id");
      return add("registry-provider-versions", state.versions, attributes, ["version"], showVersion);
    }
    const found = state.versions.find((one) => one.version === version);
    if (!found) return error(404, "not found");
    if (!platforms && method === "DELETE") {
      state.versions = state.versions.filter((one) => one !== found);
      state.platforms = state.platforms.filter((one) => one.version !== version);
      for (const path of state.files.keys()) if (path.startsWith(`${version}/`)) state.files.delete(path);
      return new Response(null, { status: 204 });
    }
    if (!platforms) return Response.json({ data: showVersion(found) });
    if (method === "GET") return page(url, state.platforms.filter((one) => one.version === version).map(showPlatform));
    const unique = ["version", "os", "arch"];
    return add(
      "registry-provider-version-platforms",
      state.platforms,
      { ...attributes, version },
      unique,
      showPlatform,
    );
  });
  return { url: api.url, api, archivist, state, stop: () => Promise.all([api.stop(), archivist.stop()]) };
}
