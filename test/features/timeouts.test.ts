import { describe, expect, test } from "bun:test";
import { setTimeout as sleep } from "node:timers/promises";
import { NotFoundError, t, waitFor } from "terrabun";
import { byName, demo, id, inState, open, PROTOCOLS, texts } from "./support.ts";

const forever = ({ signal }) => waitFor(() => false, { signal });

describe.each(PROTOCOLS)("timeouts on protocol %d", (protocol) => {
  test.concurrent("abort each operation at the user's limit, and editing them calls no handler", async () => {
    let hanging = "";
    const calls = [];
    const handler = (name, result) => (context) => {
      if (name !== "read") calls.push(name);
      return name === hanging ? forever(context) : result?.(context);
    };
    const provider = demo((demo) =>
      demo.resource({
        name: "server",
        schema: { id, size: t.int() },
        create: handler("create", inState.create),
        read: handler("read", inState.read),
        update: handler("update"),
        delete: handler("delete"),
        timeouts: { create: "1h", read: "1h", update: "1h", delete: "1h" },
      }),
    );
    const config = (size, limits = "") => `resource "demo_server" "a" {\n size = ${size}\n ${limits}\n}`;
    const short = `timeouts {\n read = "21ms"\n update = "22ms"\n delete = "23ms"\n}`;
    await using workspace = await open(protocol, provider, config(1, 'timeouts { create = "soon" }'));
    expect((await workspace.validate({ allowErrors: true })).errors).toMatchObject([
      { highlight: '"soon"', detail: expect.stringContaining('such as "30s"') },
    ]);
    await workspace.write(config(1));
    await workspace.apply();
    await workspace.write(config(1, short));
    expect((await workspace.apply()).actions).toEqual({ "demo_server.a": "update" });
    expect(calls).toEqual(["create"]);

    for (const [operation, limit, next] of [
      ["read", 21, config(1, short)],
      ["update", 22, config(2, short)],
      ["delete", 23, ""],
    ]) {
      hanging = operation;
      await workspace.write(next);
      expect(texts((await workspace.apply({ allowErrors: true })).errors)).toEqual([
        expect.stringMatching(`^Timed out after ${limit}ms: .*set \`${operation}\` in the resource's timeouts`),
      ]);
      expect((await workspace.state()).get("demo_server.a")).toMatchObject({ id: "id-1", size: 1 });
    }
  });

  test.concurrent("keep an object whose delete swallows its own abort", async () => {
    const provider = demo((demo) =>
      demo.resource({
        name: "server",
        schema: { id, name: t.string() },
        ...inState,
        delete: (context) => forever(context).catch(() => {}),
        timeouts: { delete: 20 },
      }),
    );
    await using workspace = await open(protocol, provider, 'resource "demo_server" "a" { name = "a" }');
    await workspace.apply();
    expect((await workspace.destroy({ allowErrors: true })).errors).toMatchObject([
      { summary: "Timed out after 20ms" },
    ]);
    expect(Object.keys((await workspace.state()).resources)).toEqual(["demo_server.a"]);
  });

  test.concurrent("keep an object whose read takes its own abort for the object being gone", async () => {
    const gone = { nil: () => null, not_found: () => Promise.reject(new NotFoundError()) };
    const provider = demo((demo) =>
      demo.resource({
        name: "server",
        schema: { id, name: t.string() },
        ...inState,
        read: (context) => forever(context).catch(gone[context.state.name]),
        timeouts: { read: 20 },
      }),
    );
    const config = Object.keys(gone).map((name) => `resource "demo_server" "${name}" { name = "${name}" }`);
    await using workspace = await open(protocol, provider, config.join("\n"));
    await workspace.apply();
    const timedOut = expect.stringContaining("Timed out after 20ms");
    expect(byName((await workspace.apply({ allowErrors: true })).errors)).toEqual({
      nil: timedOut,
      not_found: timedOut,
    });
    expect(Object.keys((await workspace.state()).resources)).toHaveLength(2);
  });

  test.concurrent("give up on a create that ignores its signal only once it has a checkpoint", async () => {
    const abandoned = Promise.withResolvers();
    const creates = {
      obedient: (context) => context.checkpoint({ id: "made" }) ?? forever(context),
      abort_error: ({ signal }) => sleep(3_600_000, undefined, { signal }),
      deaf: ({ checkpoint }) => checkpoint({ id: "made" }) ?? new Promise(() => {}),
      // It answers only after a handler whose limit ran out later has been given up on.
      deaf_and_unsaved: () => abandoned.promise.then(() => ({ id: "late" })),
    };
    const provider = demo((demo) =>
      demo.resource({
        name: "server",
        schema: { id, name: t.string() },
        ...inState,
        create: (context) => creates[context.plan.name](context),
        timeouts: { create: 20 },
      }),
    );
    const config = Object.keys(creates).map(
      (name) =>
        `resource "demo_server" "${name}" {\n name = "${name}"\n ${name === "deaf" ? 'timeouts { create = "500ms" }' : ""}\n}`,
    );
    await using workspace = await open(protocol, provider, config.join("\n"));
    const apply = workspace.spawn("apply", "-auto-approve", "-json");
    await apply.waitFor(/demo_server\.deaf: Creation errored/);
    abandoned.resolve();
    const lines = (await apply.exited).stdout.trim().split("\n");
    expect(byName(lines.flatMap((line) => JSON.parse(line).diagnostic ?? []))).toEqual({
      obedient: expect.stringMatching(/^Timed out after 20ms.*$/),
      abort_error: expect.stringMatching(/Timed out after 20ms.*may exist|may exist.*Timed out after 20ms/s),
      deaf: expect.stringContaining("Timed out after 500ms"),
    });
    const { resources } = await workspace.state();
    expect(Object.values(resources).map(({ values, tainted }) => [values.name, values.id, tainted])).toEqual([
      ["deaf", "made", true],
      ["deaf_and_unsaved", "late", false],
      ["obedient", "made", true],
    ]);
  });
});
