import { expect, test } from "bun:test";
import { retry } from "terrabun";
import { restClient } from "terrabun/rest";

test("an author's own retry does not repeat a POST that the client would not, but does repeat a GET", async () => {
  const methods = [];
  await using api = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch: ({ method }) => methods.push(method) && new Response("", { status: 503 }),
  });
  const client = restClient({ baseUrl: api.url.href, retry: false });
  for (const send of [client.post, client.get]) {
    await expect(retry(() => send("/servers"), { attempts: 2, delay: 1 })).rejects.toThrow("503");
  }
  expect(methods).toEqual(["POST", "GET", "GET"]);
});
