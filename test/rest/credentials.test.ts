import { afterEach, expect, setSystemTime, test } from "bun:test";
import { isRestError, restClient } from "terrabun/rest";
import { clientCertificate } from "../../src/client/client-certificate.ts";
import { logCapture } from "../debug/capture.ts";
import { failure, json, QUICK, redirect, servers } from "./api.ts";

const serve = servers();
const capture = logCapture();
afterEach(() => setSystemTime());

test.each([
  [{ bearer: "zq-bearer" }, "zq-bearer"],
  [{ basic: { username: "me", password: "zq-basic" }, bearer: null }, btoa("me:zq-basic")],
  [{ header: { "x-who": "zq-header" } }, "zq-header"],
  [{ query: { who: "zq-query" } }, "zq-query"],
])("%j is sent, masked, and kept from other origins", async (auth, secret) => {
  const { lines } = capture();
  const other = await serve(json([1]));
  const api = await serve(
    redirect(307, "/same"),
    json({ message: `${secret} is wrong` }, 403),
    ({ url }) => redirect(302, other.url + url),
    ({ url }) => json([0], 200, { link: `<${other.url}${url}>; rel="next"` }),
  );
  const client = restClient({ baseUrl: api.url, auth, headers: { "x-tenant": "zq-tenant" } });
  const headers = { "x-own": "zq-own" };
  expect((await failure(client.get("/"))).detail).toBe("*** is wrong");
  await client.get("/", { headers });
  expect(await Array.fromAsync(client.paginate("/", { headers }))).toEqual([0, 1]);
  await client.fetch(other.url);
  expect(api.seen.filter((request) => JSON.stringify(request).includes(secret))).toHaveLength(4);
  expect(other.seen).toHaveLength(3);
  expect(JSON.stringify(other.seen)).not.toMatch(/zq-|authorization/);
  expect(lines.join()).toContain("Sending HTTP Request");
  expect(lines.join()).not.toContain(secret);
});

test("null options send nothing", async () => {
  const api = await serve(json(1));
  const auth = {
    bearer: null,
    basic: { username: null, password: null },
    query: { key: null },
    oauth2: { tokenUrl: "/token", clientId: null, clientSecret: null },
  };
  await restClient({ baseUrl: api.url, auth, tls: { ca: null, cert: null, key: null, insecure: null } }).get("/");
  expect(api.seen.map(({ url, headers }) => [url, headers.authorization])).toEqual([["/", undefined]]);
});

test("redirects end, and a write stays on its origin", async () => {
  const other = await serve(json(1));
  const api = await serve(({ method }) => redirect(307, method === "GET" ? "/" : other.url));
  const client = restClient({ baseUrl: api.url });
  expect((await failure(client.get("/"))).detail).toContain("more than 10 times");
  expect((await failure(client.post("/", { body: {} }))).detail).toContain("another origin");
  expect(other.seen).toEqual([]);
});

const oauthClient = (api, issuer) =>
  restClient({
    baseUrl: api.url,
    retry: QUICK,
    auth: { oauth2: { tokenUrl: issuer.url, clientId: "me", clientSecret: "zq-secret", scopes: ["a", "b"] } },
  });

test("a token is shared, and renewed before it expires and once after a 401", async () => {
  const { lines } = capture();
  const issuer = await serve(() => json({ access_token: `zq-token-${issuer.seen.length}`, expires_in: 3600 }));
  let valid = 1;
  const api = await serve(({ headers: { authorization } }) =>
    authorization === `Bearer zq-token-${valid}` ? json(valid) : json({ message: authorization }, 401),
  );
  const client = oauthClient(api, issuer);
  const three = () => Promise.all([client.get("/"), client.post("/"), client.get("/")]);
  expect(await three()).toEqual([1, 1, 1]);
  expect(issuer.seen).toMatchObject([
    { body: "grant_type=client_credentials&scope=a+b", headers: { authorization: `Basic ${btoa("me:zq-secret")}` } },
  ]);
  valid = 2;
  setSystemTime(Date.now() + 3_570_000);
  expect([await three(), api.seen.length]).toEqual([[2, 2, 2], 6]);
  valid = 3;
  expect(await three()).toEqual([3, 3, 3]);
  valid = 0;
  expect([(await failure(client.get("/"))).detail, issuer.seen.length]).toEqual(["Bearer ***", 4]);
  expect(lines.join()).not.toMatch(/zq-token|zq-secret/);
});

test("a token endpoint's 404 is not gone, and one caller's abort spares the others", async () => {
  const gate = Promise.withResolvers();
  const issuer = await serve(json({ error: "no realm" }, 404), json({}, 503), gate.promise);
  const client = oauthClient(await serve(json(1)), issuer);
  const error = await failure(client.get("/"));
  expect([error.code, isRestError(error)]).toEqual([undefined, false]);
  expect(error.detail).toContain("no realm");
  const [impatient, patient] = [client.get("/", { signal: AbortSignal.timeout(30) }), client.get("/")];
  expect((await failure(impatient)).name).toBe("TimeoutError");
  gate.resolve(json({ access_token: "zq-late" }));
  expect([await patient, issuer.seen.length]).toEqual([1, 3]);
});

test("the client certificate goes to the API alone", async () => {
  const { certificate: cert, key } = await clientCertificate();
  const demanding = (fetch) =>
    Bun.serve({
      hostname: "127.0.0.1",
      port: 0,
      fetch,
      tls: { cert, key, ca: cert, requestCert: true, rejectUnauthorized: true },
    });
  using other = demanding(() => Response.json(2));
  using open = Bun.serve({ hostname: "127.0.0.1", port: 0, tls: { cert, key }, fetch: () => Response.json(3) });
  using api = demanding(({ url }) => {
    const port = new URL(url).searchParams.get("port");
    return port ? Response.redirect(`https://localhost:${port}/`) : Response.json(1);
  });
  const get = (tls, port) =>
    restClient({ baseUrl: `https://localhost:${api.port}`, tls, retry: false })
      .get("/", { query: { port } })
      .catch(({ code }) => code);
  expect(await get({ ca: cert, cert, key })).toBe(1);
  expect(await get({ insecure: true, cert, key })).toBe(1);
  expect(await get({ ca: cert })).toBe("unavailable");
  expect(await get({ cert, key })).toBe("unavailable");
  expect(await get({ ca: cert, cert, key }, other.port)).toBe("unavailable");
  expect(await get({ ca: cert, cert, key }, open.port)).toBe(3);
  expect(await get({ insecure: true, cert, key }, open.port)).toBe("unavailable");
});
