import { describe, expect, test } from "bun:test";
import { ProviderError, t } from "terrabun";
import { byName, demo, id, inState, open, PROTOCOLS } from "./support.ts";

const raise = (value) => () => Promise.reject(value);

const CREATES = {
  shaped: raise(
    new ProviderError("Zone is full", { detail: "Choose another.", path: "disk[1].gb", cause: new Error("HTTP 507") }),
  ),
  keyed: raise(new ProviderError("Reserved", { path: ["tags", "a b"] })),
  nowhere: raise(new ProviderError("Lost", { path: "no.such[3].place" })),
  unexpected: raise(new TypeError("First line\nsecond line", { cause: "a reason" })),
  several: raise(new AggregateError([new Error("IPv6 refused"), new Error("IPv4 refused")])),
  text: raise("Just words"),
  reply: raise({ message: "Bad gateway", status: 502 }),
  nothing: raise(undefined),
  leaky: ({ plan }) => Promise.reject(new Error(`GET /?key=${encodeURIComponent(plan.key)} failed`)),
  reported({ diagnostics }) {
    diagnostics.warn("Careful", { path: "how" });
    diagnostics.error("One");
    diagnostics.error("Two", { detail: "Too." });
  },
};

const provider = demo((demo) =>
  demo.resource({
    name: "server",
    schema: {
      id,
      how: t.string(),
      key: t.string().sensitive(),
      tags: t.map(t.string()),
      disk: t.list(t.object({ gb: t.int() })).block(),
    },
    ...inState,
    create: (context) => CREATES[context.plan.how](context),
  }),
);

const config = Object.keys(CREATES).map(
  (how) => `resource "demo_server" "${how}" {
    how  = "${how}"
    key  = var.key
    tags = { "a b" = "tag" }
    disk { gb = 1 }
    disk { gb = 2 }
  }`,
);

describe.each(PROTOCOLS)("errors on protocol %d", (protocol) => {
  test("whatever is thrown becomes a diagnostic, at its attribute, with a stack only if it was unexpected", async () => {
    await using workspace = await open(
      protocol,
      provider,
      `variable "key" { default = "top secret/1" }\n${config.join("\n")}`,
    );
    const { errors, warnings } = await workspace.apply({ allowErrors: true });
    expect(byName(errors)).toEqual({
      shaped: "Zone is full: Choose another.\n\nCaused by: HTTP 507",
      keyed: "Reserved: ",
      nowhere: "Lost: ",
      unexpected: expect.stringMatching(
        /^First line: TypeError: First line\nsecond line\n +at .*errors\.test\.ts.*Caused by: a reason$/s,
      ),
      several: expect.stringMatching(/^AggregateError: .*IPv6 refused.*IPv4 refused/s),
      text: "Just words: ",
      reply: 'Bad gateway: The provider threw {"message":"Bad gateway","status":502}.',
      nothing: "The provider failed: The provider threw undefined.",
      leaky: expect.stringMatching(/^GET \/\?key=\*\*\* failed: Error: GET \/\?key=\*\*\* failed\n/),
      reported: "One: \nTwo: Too.",
    });
    const source = (summary) => errors.find((error) => error.summary === summary).source;
    expect(["Zone is full", "Reserved", "Lost"].map(source)).toEqual([
      "disk { gb = 2 }",
      'tags = { "a b" = "tag" }',
      'resource "demo_server" "nowhere" {',
    ]);
    expect(warnings.toSorted((a, b) => a.summary.localeCompare(b.summary))).toMatchObject([
      { summary: "Careful", highlight: '"reported"' },
      { summary: "The object may exist, but it is not in state", address: "demo_server.reply" },
    ]);
    expect((await workspace.state()).resources).toEqual({});
  });

  test("no path crashes Terraform: not a negative index, nor a map whose source has a number for a key", async () => {
    const paths = [
      ["disk", -1, "gb"],
      ["sizes", -1],
      ["ports", "80"],
      ["ports", "ssh"],
      ["grid", "1", "2"],
      ["disk", 0, "labels", "1"],
      ["rule", "web"],
      ["tags", "b"],
    ];
    const provider = demo((demo) =>
      demo.resource({
        name: "server",
        schema: {
          id,
          sizes: t.list(t.int()),
          ports: t.map(t.string()),
          tags: t.map(t.string()),
          grid: t.map(t.map(t.int())),
          disk: t.list(t.object({ gb: t.int(), labels: t.map(t.int()) })).block(),
          rule: t.map(t.object({})).block(),
        },
        ...inState,
        create({ diagnostics }) {
          for (const path of paths) diagnostics.warn(path.join(" "), { path });
          return { id: "made" };
        },
      }),
    );
    await using workspace = await open(
      protocol,
      provider,
      `resource "demo_server" "a" {
        sizes = [1]
        ports = { 80 = "http", ssh = "22" }
        tags  = {
          a = "x"
          b = "y"
        }
        grid  = { 1 = { 2 = 3 } }
        disk {
          gb     = 1
          labels = { 1 = 1 }
        }
        rule "web" {}
      }`,
    );
    const { warnings } = await workspace.apply();
    expect(warnings).toHaveLength(paths.length);
    expect(Object.fromEntries(warnings.map(({ summary, source }) => [summary, source]))).toMatchObject({
      "tags b": 'b = "y"',
      "sizes -1": "sizes = [1]",
      "ports ssh": 'ports = { 80 = "http", ssh = "22" }',
      "disk 0 labels 1": "labels = { 1 = 1 }",
    });
    expect((await workspace.state()).get("demo_server.a").id).toBe("made");
  });
});
