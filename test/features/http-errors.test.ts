import { afterAll, expect, test } from "bun:test";
import axios from "axios";
import { ProviderError, retry, t } from "terrabun";
import { byName, demo, id, inState, open } from "./support.ts";

const REASON = { message: "The name is taken", api_key: "leaked-by-the-api" };
const server = Bun.serve({
  hostname: "127.0.0.1",
  port: 0,
  routes: {
    "/refuse": () => Response.json(REASON, { status: 422 }),
    "/large": () => new Response('{"id":"a","serial":9007199254740993}'),
  },
});
const hangsUp = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data: (socket) => void socket.terminate() } });
afterAll(() => Promise.all([server.stop(), hangsUp.stop()]));

const throwing = (thrown) => Promise.reject(thrown);
const refuse = new URL("/refuse", server.url).href;
const CREATES = {
  axios: () => axios.post(refuse),
  response: () => fetch(refuse).then(throwing),
  inside: async () => throwing(Object.assign(new Error("Request failed"), { response: await fetch(refuse) })),
  fields: () => throwing(Object.assign(new Error("Bad request"), { status: 422, body: REASON })),
  cause: () => axios.post(refuse).catch((cause) => throwing(new ProviderError("It was refused", { cause }))),
  rounded: async () => (await fetch(new URL("/large", server.url))).json(),
  reset: () => fetch(`http://127.0.0.1:${hangsUp.port}`, { method: "POST" }),
  reset_axios: () => axios.post(`http://127.0.0.1:${hangsUp.port}`),
};

test("a client's error gives its status and reason, masked, and one on the network warns of an orphan", async () => {
  const schema = { id, name: t.string(), serial: t.bigint().computed() };
  const provider = demo((demo) =>
    demo.resource({ name: "a", schema, ...inState, create: ({ plan }) => CREATES[plan.name]() }),
  );
  const config = Object.keys(CREATES).map((name) => `resource "demo_a" "${name}" { name = "${name}" }`);
  await using workspace = await open(6, provider, config.join("\n"));
  const { errors, warnings } = await workspace.apply({ allowErrors: true, args: ["-parallelism=1"] });
  const said = byName(errors);
  for (const name of ["axios", "response", "inside", "fields", "cause"]) {
    expect(said[name], name).toMatch(/The API answered 422.*: \{"message":"The name is taken","api_key":"\*\*\*"\}/);
  }
  expect(JSON.stringify(said)).not.toContain("leaked-by-the-api");
  expect(said.rounded).toMatch(/a number past 2\^53.*response\.json\(\).*terrabun\/rest/);
  const orphan = expect.stringContaining("The object may exist, but it is not in state");
  expect(byName(warnings)).toEqual({ reset: orphan, reset_axios: orphan });
});

test.each([
  ["seconds", () => "1"],
  ["a date", () => new Date(Date.now() + 2000).toUTCString()],
])("retry obeys a Retry-After header in %s", async (_, header) => {
  let tries = 0;
  const limited = () => throwing(new ProviderError(`Try ${++tries}`, { code: "rate_limited", retryAfter: header() }));
  await expect(retry(limited, { delay: 1, signal: AbortSignal.timeout(300) })).rejects.toThrow("timed out");
  expect(tries).toBe(1);
});
