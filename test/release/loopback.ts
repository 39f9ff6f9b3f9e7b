/**
 * A loopback server that records its requests and can be told to misbehave.
 * `fault(/PUT/, respond)` answers the next matching request with `respond(handle)`, where `handle` does the real work.
 */
export function loopback(handler, options = {}) {
  const requests = [];
  const faults = [];
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    ...options,
    async fetch(request) {
      const url = new URL(request.url);
      const line = `${request.method} ${url.pathname}${url.search}`;
      requests.push({ line, authorization: request.headers.get("authorization") });
      const body = Buffer.from(await request.arrayBuffer());
      const handle = () => handler({ method: request.method, url, headers: request.headers, body });
      const fault = faults.find(({ pattern, times }) => times > 0 && pattern.test(line));
      if (!fault) return handle();
      fault.times--;
      return fault.respond(handle);
    },
  });
  return {
    url: server.url.origin,
    port: server.port,
    requests,
    writes: () => requests.map(({ line }) => line).filter((line) => !line.startsWith("GET")),
    fault: (pattern, respond, times = 1) => faults.push({ pattern, respond, times }),
    stop: () => server.stop(true),
  };
}

/** The request takes effect, but its reply is lost. */
export async function lostReply(handle) {
  await handle();
  return new Response("Bad Gateway", { status: 502 });
}
