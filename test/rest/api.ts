import { afterEach } from "bun:test";
import { createServer } from "node:http";

export const QUICK = { attempts: 3, delay: 1 };

export const json = (body, status = 200, headers = {}) => ({
  status,
  headers: { "content-type": "application/json", ...headers },
  text: typeof body === "string" ? body : JSON.stringify(body),
});
export const redirect = (status, location) => ({ status, headers: { location } });
export const html = (status) => ({ status, headers: { "content-type": "text/html" }, text: "<html>Nope</html>" });
export const RESET = { reset: true };
export const STALL = new Promise(() => {});

export const failure = (pending) =>
  pending.then(
    (value) => Promise.reject(new Error(`Expected a failure, got ${Bun.inspect(value)}`)),
    (error) => error,
  );

/** Gives a function that starts a loopback server until the test ends. It answers in turn, repeating its last answer. */
export function servers() {
  const running = [];
  afterEach(() => {
    for (const server of running.splice(0)) {
      server.closeAllConnections();
      server.close();
    }
  });
  return async (...answers) => {
    const seen = [];
    const arrived = Promise.withResolvers();
    const server = createServer(async (incoming, response) => {
      const { method, url, headers } = incoming;
      const body = Buffer.concat(await Array.fromAsync(incoming)).toString();
      const request = { method, url, headers, body, query: new URL(url, "http://localhost").searchParams };
      const answer = answers[Math.min(seen.push(request), answers.length) - 1];
      arrived.resolve();
      const reply = await (typeof answer === "function" ? answer(request) : answer);
      if (reply.reset) incoming.socket.destroy();
      else response.writeHead(reply.status, reply.headers).end(reply.text);
    });
    running.push(server);
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    return { url: `http://127.0.0.1:${server.address().port}`, seen, arrived: arrived.promise, server };
  };
}
