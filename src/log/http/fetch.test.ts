import { afterAll, expect, test } from "bun:test";
import { logCapture } from "../../../test/debug/capture.ts";
import { openScope } from "../scope.ts";
import { rememberSecret } from "../secrets.ts";
import { loggingFetch } from "./fetch.ts";

const capture = logCapture();
const server = Bun.serve({
  hostname: "127.0.0.1",
  port: 0,
  routes: {
    "/echo": async (request) =>
      new Response(await request.bytes(), {
        headers: { "set-cookie": "id=crumb", "x-length": request.headers.get("content-length") ?? "none" },
      }),
    "/refuse": (request) => new Response(`${request.headers.get("authorization")} is wrong`, { status: 401 }),
    "/stall": () => new Response(new ReadableStream({ start: (stream) => stream.enqueue("first") })),
  },
});
afterAll(() => server.stop(true));
const post = (body) => loggingFetch(`${server.url}echo`, { method: "post", body });

test("an exchange is logged under HashiCorp's field names, without its credentials", async () => {
  const { entries, lines } = capture();
  const url = `http://me:hunter@${server.url.host}/echo?page=2&api_key=opensesame`;
  const body = '{"name":"web","password":"letmein"}';
  const response = await loggingFetch(url, {
    method: "PUT",
    body,
    headers: { "x-api-key": "skeleton", accept: "a/b" },
  });
  expect(await response.text()).toBe(body);
  const [request, reply] = entries();
  expect(request).toMatchObject({
    "@level": "debug",
    "@module": "my-cloud.http",
    tf_http_op_type: "request",
    tf_http_req_method: "PUT",
    tf_http_req_uri: `http://***@${server.url.host}/echo?page=2&api_key=***`,
    tf_http_req_version: "HTTP/1.1",
    tf_http_req_body: '{"name":"web","password":"***"}',
    Accept: "a/b",
    "X-Api-Key": "***",
  });
  expect(reply).toMatchObject({
    tf_http_op_type: "response",
    tf_http_trans_id: request.tf_http_trans_id,
    tf_http_res_status_code: 200,
    tf_http_res_status_reason: "200 OK",
    tf_http_res_version: "HTTP/1.1",
    "Set-Cookie": "***",
  });
  expect(lines.join()).not.toMatch(/hunter|opensesame|letmein|skeleton|crumb/);
});

test("a credential that the server quotes is masked", async () => {
  const { entries } = capture();
  await loggingFetch(`${server.url}refuse`, { headers: { authorization: "Bearer quoted-back" } });
  expect(entries()[1].tf_http_res_body).toBe("Bearer *** is wrong");
});

test.each([
  ["a Request", () => loggingFetch(new Request(`${server.url}echo`, { method: "POST", body: "a=1" })), "a=1", "3"],
  ["a form", () => post(new URLSearchParams({ a: "1" })), "a=1", "3"],
  ["bytes", () => post(Buffer.from("a=1")), "a=1", "3"],
  ["a Blob", () => post(new Blob(["a=1"])), "[not shown]", "3"],
  [
    "a generator",
    () =>
      post(
        (async function* () {
          yield "a=1";
        })(),
      ),
    "[not shown]",
    expect.any(String),
  ],
])("%s reaches the server as it would with fetch", async (_name, send, logged, length) => {
  const { entries } = capture();
  const response = await send();
  expect([await response.text(), response.headers.get("x-length")]).toEqual(["a=1", length]);
  expect(entries()[0].tf_http_req_body).toBe(logged);
});

test("a long body is cut without leaving the start of a secret, even one that is learnt later", async () => {
  const { entries } = capture();
  const scope = openScope(() => ({}));
  scope.hold();
  const body = `${"x".repeat(15_990)}straddles-the-cut${"y".repeat(1e6)}`;
  expect(await (await scope.run(() => post(body))).text()).toBe(body);
  rememberSecret("straddles-the-cut");
  scope.release(false);
  expect(entries()[0].tf_http_req_body).toEndWith("x***… [cut]");
  expect(JSON.stringify(entries())).not.toContain("strad");
});

test("a body that never ends is handed over, and can be read and aborted", async () => {
  const { entries } = capture();
  const abort = new AbortController();
  const reader = (await loggingFetch(`${server.url}stall`, { signal: abort.signal })).body.getReader();
  expect(entries()[1].tf_http_res_body).toEndWith("… [cut]");
  expect(Buffer.from((await reader.read()).value).toString()).toBe("first");
  abort.abort();
  await expect(reader.read()).rejects.toMatchObject({ name: "AbortError" });
});

test("binary is not shown, and a failure is logged and thrown as it is", async () => {
  const { entries } = capture();
  await post(Uint8Array.of(0xff, 0xfe));
  const reason = new Error("gave up");
  await expect(loggingFetch(server.url, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
  expect(entries()).toMatchObject([{ tf_http_req_body: "[binary]" }, {}, {}, { error: "Error: gave up" }]);
});

test("below debug, the request is not even looked at", async () => {
  const { lines } = capture({ TF_LOG: "info" });
  const request = Object.assign(new Request(`${server.url}echo`), { clone: () => lines.push("cloned") });
  expect((await loggingFetch(request)).status).toBe(200);
  expect(lines).toEqual([]);
});
