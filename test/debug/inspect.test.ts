import { expect, test } from "bun:test";
import { SourceMap } from "node:module";
import { ADDRESS, dev, INDEX, plannedText, project, READ, saveAtomically } from "./project.ts";
import { until } from "./support.ts";

/** A client of the Chrome DevTools Protocol. */
async function attach(server) {
  const [url] = await server.waitFor(/ws:\/\/127\.0\.0\.1:\S+(?=\n)/);
  const socket = new WebSocket(url);
  const messages = [];
  socket.onmessage = ({ data }) => messages.push(JSON.parse(data));
  await until(() => socket.readyState === WebSocket.OPEN);
  const take = async (wanted) => {
    await until(() => messages.some(wanted));
    return messages.splice(messages.findIndex(wanted), 1)[0];
  };
  let last = 0;
  return {
    event: async (name, wanted = (_params) => true) =>
      (await take(({ method, params }) => method === name && wanted(params))).params,
    async send(method, params = {}) {
      const id = ++last;
      socket.send(JSON.stringify({ id, method, params }));
      const { result, error } = await take((message) => message.id === id);
      if (error) throw new Error(`${method}: ${error.message}`);
      return result;
    },
    [Symbol.dispose]: () => socket.close(),
  };
}

/** Does what an editor does: finds the script's line for a line of TypeScript through the source map. */
async function breakAt(client, source: string, text: string) {
  const script = await client.event("Debugger.scriptParsed", ({ url }) => url.endsWith("/work/src/index.ts"));
  const payload = await (await fetch(script.sourceMapURL)).json();
  expect(payload.sourcesContent).toEqual([source]);
  const map = new SourceMap(payload);
  const wanted = source.split("\n").findIndex((line) => line.includes(text));
  const lines = Array.from({ length: script.endLine }, (_, line) => map.findEntry(line, 1000).originalLine);
  const location = { scriptId: script.scriptId, lineNumber: lines.indexOf(wanted) };
  return (await client.send("Debugger.setBreakpoint", { location })).breakpointId;
}

test("a debugger stops at a breakpoint in a handler, before and after a reload", async () => {
  await using workspace = await project(READ);
  await using server = dev(workspace, ["--inspect=0"]);
  await workspace.use({ address: ADDRESS, reattach: await server.reattach() });
  using client = await attach(server);
  await client.send("Debugger.enable");

  for (const [source, text] of [
    [INDEX, "ab"],
    [`// Moves every line.\nconst more = "!";\n${INDEX.replace("string = first", "string = more + first")}`, "!ab"],
  ]) {
    if (source !== INDEX) await saveAtomically(workspace, "src/index.ts", source);
    const breakpoint = await breakAt(client, source, "return { text };");
    const plan = plannedText(workspace);
    const { callFrames, hitBreakpoints } = await client.event("Debugger.paused");
    const [{ callFrameId, functionName }] = callFrames;
    const { result } = await client.send("Debugger.evaluateOnCallFrame", { callFrameId, expression: "text" });
    await client.send("Debugger.resume");
    expect([functionName, hitBreakpoints, result.value]).toEqual(["read", [breakpoint], text]);
    expect(await plan).toBe(text);
  }
});

test("with a command, nothing runs until a debugger has attached", async () => {
  await using workspace = await project(READ);
  await workspace.write({ "src/index.ts": INDEX.replace("read() {", "read() { debugger;") });
  await using run = dev(workspace, ["--inspect=0", "--", "plan", "-no-color"]);
  await run.waitFor(/Waiting for a debugger/);
  using client = await attach(run);
  await client.send("Debugger.enable");
  await client.send("Runtime.runIfWaitingForDebugger");
  expect((await client.event("Debugger.paused")).callFrames[0].functionName).toBe("read");
  await client.send("Debugger.resume");
  expect(await run.exited).toBe(0);
  expect(run.output()).toContain('text = "ab"');
});

test("a port that is taken is an error", async () => {
  await using workspace = await project(READ);
  using taken = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data() {} } });
  await using run = dev(workspace, [`--inspect=${taken.port}`]);
  expect(await run.exited).toBe(1);
  expect(run.output()).toContain(`Port ${taken.port} is taken`);
});
