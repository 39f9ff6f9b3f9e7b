import { afterEach, describe, expect, test } from "bun:test";
import { isKnown, ProviderError, rules, t } from "terrabun";
import { byCli } from "../support/cli.ts";
import { demo, open, PROTOCOLS, texts } from "./support.ts";

const VARIABLES = ["DEMO_TOKEN", "DEMO_ENDPOINT", "DEMO_RETRIES", "DEMO_INSECURE", "DEMO_ZONES"];
afterEach(() => {
  for (const name of VARIABLES) delete process.env[name];
});

/** Its data source shows the configuration that the client was made from. */
const provider = demo(
  (demo) =>
    demo.dataSource({
      name: "client",
      schema: { settings: t.string().computed() },
      read: ({ client }) => ({ settings: JSON.stringify(client) }),
    }),
  {
    schema: {
      token: t.string().sensitive().env("DEMO_TOKEN"),
      endpoint: t.string().env("DEMO_ENDPOINT").default("https://default"),
      retries: t
        .int()
        .env("DEMO_RETRIES")
        .default(3)
        .check(rules.range({ max: 9 })),
      insecure: t.bool().env("DEMO_INSECURE").optional(),
      zones: t.list(t.string()).env("DEMO_ZONES").optional(),
    },
    validate({ config: { endpoint, insecure }, diagnostics }) {
      if (isKnown(endpoint) && endpoint.startsWith("http:") && !insecure)
        diagnostics.error("Not encrypted", { path: "endpoint" });
    },
    configure({ config, terraformVersion }) {
      if (config.token === "revoked-token")
        throw new ProviderError(`The API refused ${config.token}`, { path: "token" });
      return { ...config, terraformVersion };
    },
  },
);

const READ = `data "demo_client" "a" {}\n`;

describe.each(PROTOCOLS)("provider configuration on protocol %d", (protocol) => {
  test("comes from the block, else the environment, else the default, for each alias", async () => {
    await using workspace = await open(
      protocol,
      provider,
      `provider "demo" {
         alias    = "written"
         token    = "written-token"
         retries  = 0
         insecure = false
         zones    = []
       }
       data "demo_client" "written" { provider = demo.written }
       ${READ}`,
    );
    const environment = {
      DEMO_TOKEN: "ambient-token",
      DEMO_ENDPOINT: "",
      DEMO_RETRIES: " 7 ",
      DEMO_INSECURE: "TRUE",
      DEMO_ZONES: '["a"]',
    };
    Object.assign(process.env, environment);
    await workspace.apply();
    const state = await workspace.state();
    const settings = (name) => JSON.parse(state.get(`data.demo_client.${name}`).settings);
    // OpenTofu names the Terraform release that it is compatible with.
    const terraformVersion = byCli({ "opentofu 1.12": "1.13.0", otherwise: workspace.terraform.version });
    const both = { endpoint: "https://default", terraformVersion };
    expect(settings("a")).toEqual({ ...both, token: "ambient-token", retries: 7, insecure: true, zones: ["a"] });
    expect(settings("written")).toEqual({ ...both, token: "written-token", retries: 0, insecure: false, zones: [] });
  });

  test("validates without credentials, and then names both places for a missing one", async () => {
    await using workspace = await open(protocol, provider, `provider "demo" { retries = 1 }\n${READ}`);
    expect((await workspace.validate()).errors).toEqual([]);
    expect(texts((await workspace.plan({ allowErrors: true })).errors)).toEqual([
      "Missing token: Set `token` in the provider block, or the environment variable DEMO_TOKEN.",
    ]);
  });

  test("holds the environment to the schema, and never repeats a secret from it", async () => {
    await using workspace = await open(protocol, provider, `provider "demo" {}\n${READ}`);
    const problems = async (environment) => {
      for (const name of VARIABLES) delete process.env[name];
      Object.assign(process.env, { DEMO_TOKEN: "ambient-token" }, environment);
      const { errors, warnings } = await workspace.plan({ allowErrors: true });
      return texts([...errors, ...warnings]).sort();
    };
    expect(await problems({ DEMO_INSECURE: "yes", DEMO_ZONES: "a,b" })).toEqual([
      expect.stringMatching(/^Invalid value in DEMO_INSECURE: .*expected true, false, 1 or 0/),
      expect.stringMatching(/^Invalid value in DEMO_ZONES: .*Write it as JSON/),
    ]);
    expect(await problems({ DEMO_RETRIES: "10" })).toEqual([
      expect.stringContaining("Invalid value for retries"),
      expect.stringContaining("`retries` from DEMO_RETRIES"),
    ]);
    expect(await problems({ DEMO_ENDPOINT: "http://plain" })).toContain("Not encrypted: ");
    expect(await problems({ DEMO_TOKEN: "revoked-token" })).toEqual(["The API refused ***: "]);
  });
});
