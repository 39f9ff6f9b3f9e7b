import { expect, test } from "bun:test";
import { ProviderError, t, waitFor } from "terrabun";
import { needs } from "../support/cli.ts";
import { byName, demo, id, inState, open, PROTOCOLS } from "./support.ts";

needs("ephemeral resources").describe.each(PROTOCOLS)("ephemeral resources on protocol %d", (protocol) => {
  test("are opened, renewed while in use and closed, and are never stored", async () => {
    let events = [];
    const provider = demo((demo) => [
      demo.ephemeral({
        name: "token",
        schema: { scope: t.string(), ttl: t.int().default(60), value: t.string().computed().sensitive() },
        open({ config, privateData, renewAt }) {
          events = [`open ${config.scope} ${config.ttl}`];
          privateData.set("lease", 0);
          renewAt(new Date());
          return { scope: "the API's own spelling", value: "token-1234" };
        },
        renew({ privateData, renewAt }) {
          const lease = privateData.get("lease") + 1;
          privateData.set("lease", lease);
          if (lease < 2) renewAt(new Date());
          events.push(`renew ${lease}`);
        },
        close: ({ privateData }) => events.push(`close ${privateData.get("lease")}`),
      }),
      demo.resource({
        name: "user",
        schema: { id, token: t.string().writeOnly() },
        ...inState,
        async create({ plan, signal }) {
          await waitFor(() => events.includes("renew 2"), { signal, delay: 5, maxDelay: 50 });
          events.push(`use ${plan.token}`);
          return { id: "1" };
        },
      }),
    ]);
    await using workspace = await open(
      protocol,
      provider,
      `ephemeral "demo_token" "a" { scope = "read" }
       resource "demo_user" "a" { token = ephemeral.demo_token.a.value }`,
    );
    const { stdout } = await workspace.apply();
    expect(events).toEqual(["open read 60", "renew 1", "renew 2", "use token-1234", "close 2"]);
    expect(stdout + (await workspace.read("terraform.tfstate"))).not.toContain("token-1234");
  });

  test("report failures, and close what opened but cannot be used", async () => {
    const closed = [];
    const opens = {
      refused: () => Promise.reject(new ProviderError("No lease for you")),
      mistyped: () => ({ value: true }),
      unreadable: () => ({
        get value() {
          throw new Error("Expired");
        },
      }),
      unrenewable: ({ renewAt }) => renewAt(new Date()),
    };
    const provider = demo((demo) =>
      demo.ephemeral({
        name: "token",
        schema: { how: t.string(), value: t.string().computed() },
        open(context) {
          context.privateData.set("how", context.config.how);
          return opens[context.config.how](context);
        },
        close: ({ privateData }) => closed.push(privateData.get("how")),
      }),
    );
    const config = Object.keys(opens).map((how) => `ephemeral "demo_token" "${how}" { how = "${how}" }`);
    await using workspace = await open(protocol, provider, config.join("\n"));
    expect(byName((await workspace.plan({ allowErrors: true })).errors)).toEqual({
      refused: "No lease for you: ",
      mistyped: expect.stringContaining("expected a string, found a boolean"),
      unreadable: expect.stringContaining("Expired"),
      unrenewable: expect.stringContaining("demo_token has no `renew`"),
    });
    expect(closed.sort()).toEqual(["mistyped", "unreadable"]);
  });
});
