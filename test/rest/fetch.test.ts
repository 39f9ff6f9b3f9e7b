import { expect, test } from "bun:test";
import axios from "axios";
import createClient from "openapi-fetch";
import { restClient } from "terrabun/rest";
import { failure, json, QUICK, redirect, STALL, servers } from "./api.ts";

const serve = servers();
const fetchOf = (api) => restClient({ baseUrl: api.url, auth: { bearer: "zq-sdk" }, retry: QUICK }).fetch;
const SENT = { body: '{"a":1}', headers: { authorization: "Bearer zq-sdk", "content-type": "application/json" } };

test("openapi-fetch gets credentials, retries and any status", async () => {
  const api = await serve(json({}, 429), json({ id: 1 }), json({ why: "no" }, 404));
  const sdk = createClient({ baseUrl: api.url, fetch: fetchOf(api) });
  expect((await sdk.POST("/a", { body: { a: 1 } })).data).toEqual({ id: 1 });
  expect(api.seen).toMatchObject([SENT, SENT]);
  expect((await sdk.GET("/a")).error).toEqual({ why: "no" });
});

test("so does axios, whose own timeout holds", async () => {
  const api = await serve(json({}, 429), json({ id: 1 }), json({}, 500), STALL);
  const sdk = axios.create({ baseURL: api.url, adapter: "fetch", env: { fetch: fetchOf(api) } });
  expect((await sdk.post("/a", { a: 1 })).data).toEqual({ id: 1 });
  expect(api.seen).toMatchObject([SENT, SENT]);
  expect([(await failure(sdk.post("/a"))).status, api.seen.length]).toEqual([500, 3]);
  expect((await failure(sdk.get("/a", { timeout: 30 }))).code).toBe("ETIMEDOUT");
});

test("a multipart body survives a redirect, unless redirects are left to the caller", async () => {
  const api = await serve(({ url }) => (url === "/a" ? redirect(307, "/b") : json(1)));
  const body = new FormData();
  body.set("name", "web");
  expect(await fetchOf(api)("/a", { method: "POST", body })).toMatchObject({ redirected: true, url: `${api.url}/b` });
  expect((await new Response(api.seen[1].body, { headers: api.seen[1].headers }).formData()).get("name")).toBe("web");
  expect((await fetchOf(api)(`${api.url}/a`, { redirect: "manual" })).status).toBe(307);
});
