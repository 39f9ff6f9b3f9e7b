import { afterAll, beforeAll, expect, test } from "bun:test";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { measureLargeProvider } from "./large-provider.ts";
import { Project } from "./tsc.ts";

const project = new Project();

beforeAll(async () => {
  cpSync(join(import.meta.dir, "cases"), join(project.directory, "cases"), { recursive: true });
  await project.install();
});

afterAll(() => project[Symbol.dispose]());

test.each([
  ["strict", {}],
  ["the strictest options", { declaration: true, exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true }],
])("what must compile does, and what must not does not, under %s", async (_, options) => {
  expect((await project.check(["cases"], options)).output).toBe("");
});

test("errors speak of the author's attributes, not of the types that compute them", async () => {
  const resource = (handlers) =>
    `acme.resource({ name: "a", schema: { id: t.string().computed(), size: t.enum(["s", "l"]) }, delete() {}, ${handlers} });`;
  const lines = [
    'import { t } from "terrabun"; import { acme } from "./cases/provider.ts";',
    resource("read: () => null, create: async ({ plan }) => ({ size: plan.size })"),
    resource('create: () => ({ id: "a" }), read: ({ state }) => ({ ...state, size: "xl" })'),
    resource("read: () => null, create: ({ plan }) => ({ id: plan.name })"),
  ];
  project.write("mistakes.ts", lines.join("\n"));
  const messages = (await project.check(["mistakes.ts"])).problems.map(({ message }) => message);
  expect(messages).toEqual([
    expect.stringContaining("id is missing from the result of create"),
    expect.stringMatching(/size has the wrong type in the result of read.*expected: "l" \| "s"/),
    expect.stringMatching(/'name' does not exist on type '\{.* size: "l" \| "s";/),
  ]);
  expect(messages.join("\n")).not.toMatch(/Builder|Members|Slot|Flat/);
});

test("a field that may be undefined is one short error, with its name before any type", async () => {
  project.write(
    "undefined.ts",
    `import { t } from "terrabun"; import { acme } from "./cases/provider.ts";
    declare const get: () => Promise<{ id: string; address?: string; disks: { serial: string | null }[] }>;
    const schema = { id: t.string().computed(), address: t.string().computed() };
    acme.resource({ name: "a", schema, create: () => get(), async read() { return get(); }, update: get, delete() {} });
    acme.dataSource({ name: "a", schema: { disks: t.list(t.object({ serial: t.string() })).computed() }, read: get });`,
  );
  const messages = (await project.check(["undefined.ts"])).problems.map(({ message }) => message);
  expect(messages).toEqual([
    expect.stringMatching(/^[^{]*address may be undefined in the result of create[^{]*$/),
    expect.stringMatching(/^[^{]*disks\[\]\.serial may be null in the result of read[^{]*$/),
  ]);
  expect(messages[0].length).toBeLessThan(320);
});

test("ten resources of 50 attributes stay within their budget of type instantiations", async () => {
  const { instantiations } = await measureLargeProvider(project, 10);
  expect(instantiations).toBeWithin(10_000, 330_000);
});
