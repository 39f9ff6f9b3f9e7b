import { expect, test } from "bun:test";
import { isKnown, ProviderError, rules, t } from "terrabun";
import { needs } from "../support/cli.ts";
import { demo, id, inState, open, PROTOCOLS } from "./support.ts";

function api() {
  const events = [];
  const server = (number) => ({ id: `s-${number}`, name: `server ${number}`, size: number, key: "open-sesame" });
  const provider = demo(
    (demo) =>
      demo.resource({
        name: "server",
        schema: { id, name: t.string(), size: t.int().default(1), key: t.string().computed().sensitive() },
        identity: ["id"],
        ...inState,
        read: ({ state }) => server(Number(state.id.slice(2))),
        list: {
          schema: {
            upto: t
              .int()
              .default(3)
              .check(rules.range({ min: 0 })),
            trouble: t.enum(["warn", "throw", "nameless"]).optional(),
          },
          validate({ config, diagnostics }) {
            if (isKnown(config.upto) && config.upto === 13) diagnostics.error("Unlucky", { path: "upto" });
          },
          displayName: ({ name, key }) => `${name} (${key})`,
          async *find({ client, config, diagnostics }) {
            try {
              for (let number = 1; number <= config.upto; number++) {
                events.push(`${client} found ${number}`);
                yield config.trouble === "nameless" ? { name: "nameless" } : server(number);
                if (config.trouble === "throw") throw new ProviderError("The next page is missing");
              }
              if (config.trouble === "warn") diagnostics.warn("One zone did not answer");
            } finally {
              events.push("ended");
            }
          },
        },
      }),
    { configure: () => "the client" },
  );
  return { provider, events };
}

async function query(workspace, body, ...args) {
  await workspace.write({ "main.tfquery.hcl": `list "demo_server" "all" {\n  provider = demo\n  ${body}\n}\n` });
  const { code, stdout } = await workspace.run("query", "-json", ...args);
  const messages = stdout.match(/^\{.*/gm).map((line) => JSON.parse(line));
  return {
    code,
    found: messages.flatMap(({ list_resource_found }) => list_resource_found ?? []),
    said: messages.flatMap(({ diagnostic }) => (diagnostic ? `${diagnostic.summary}: ${diagnostic.detail}` : [])),
  };
}

const config = (body) => `config {\n${body}\n}`;

needs("queries").describe.each(PROTOCOLS)("a query on protocol %d", (protocol) => {
  test("gives identities and masked names, and objects on request", async () => {
    await using workspace = await open(protocol, api().provider, `provider "demo" {}`);
    const { found } = await query(workspace, "");
    expect(found.map(({ identity, display_name }) => [identity.id, display_name])).toEqual(
      [1, 2, 3].map((number) => [`s-${number}`, `server ${number} (***)`]),
    );
    expect(found[0].resource_object).toBeUndefined();
    const whole = await query(workspace, `include_resource = true\n${config("upto = 1")}`);
    expect(whole.found).toMatchObject([{ resource_object: { id: "s-1", name: "server 1", size: 1 } }]);
    expect(await query(workspace, config("upto = 0"))).toEqual({ code: 0, found: [], said: [] });
  });

  test("stops at its limit, and ends the search", async () => {
    const { provider, events } = api();
    await using workspace = await open(protocol, provider, `provider "demo" {}`);
    expect((await query(workspace, `limit = 2\n${config("upto = 500")}`)).found).toHaveLength(2);
    expect(events).toEqual(["the client found 1", "the client found 2", "ended"]);
    expect((await query(workspace, config("upto = 500"))).found).toHaveLength(100);
  });

  test("generates imports and a configuration that change nothing", async () => {
    await using workspace = await open(protocol, api().provider, `provider "demo" {}`);
    expect((await query(workspace, config("upto = 2"), "-generate-config-out=generated.tf")).code).toBe(0);
    const generated = await workspace.read("generated.tf");
    expect(generated.match(/size += \d+/g)).toEqual([expect.stringMatching(/= 2$/)]);
    expect(generated).not.toContain("open-sesame");
    expect(Object.values((await workspace.apply()).actions)).toEqual(["import", "import"]);
    expect((await workspace.plan()).empty).toBeTrue();
  });

  test("shows warnings, errors and faulty results", async () => {
    await using workspace = await open(protocol, api().provider, `provider "demo" {}`);
    const outcome = async (body) => {
      const { code, found, said } = await query(workspace, config(body));
      return [code, found.length, ...said];
    };
    expect(await outcome(`trouble = "warn"`)).toEqual([0, 3, "One zone did not answer: "]);
    expect(await outcome("upto = -1")).toEqual([1, 0, "Invalid value for upto: Must be at least 0. It is -1."]);
    expect(await outcome("upto = 13")).toEqual([1, 0, "Unlucky: "]);
    expect(await outcome(`trouble = "nameless"`)).toEqual([1, 0, expect.stringContaining("`find` must yield id")]);
    expect(await outcome(`trouble = "throw"`)).toEqual([1, 0, "The next page is missing: "]);
  });
});
