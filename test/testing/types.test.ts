import { expect, test } from "bun:test";
import { FROM_SOURCE, Project } from "../types/tsc.ts";

const CODE = `
import { defineProvider, isKnown, t, UNKNOWN } from "terrabun";
import { acceptanceTest, checkLifecycle, type Tester, tester } from "terrabun/testing";

const acme = defineProvider({ address: "a/acme", schema: { token: t.string() }, configure: () => ({ ping: (): number => 1 }) });
const server = acme.resource({
  name: "server",
  schema: { id: t.string().computed(), name: t.string(), size: t.enum(["s", "l"]).default("s") },
  identity: ["id"],
  create: () => ({ id: "1" }),
  read: ({ state }) => state,
  delete() {},
});
const join = acme.function({ name: "join", parameters: { by: t.string() }, variadic: { parts: t.int() }, returns: t.string(), call: () => "" });

const web: Tester<typeof server> = tester(server, { provider: { token: "t" }, client: { ping: () => 2 } });
(await web.apply({ name: "a" })).size satisfies "s" | "l";
const { after } = await web.plan({ name: UNKNOWN });
if (isKnown(after.id)) after.id satisfies string;
await web.import({ id: "1" });
(await tester(join).call({ by: ",", parts: [1, 2] })) satisfies string;
await checkLifecycle(server, { samples: [{ name: "a", size: "l" }], importId: ({ name }) => name });
acceptanceTest("a", { provider: acme.module([server]), steps: [{ config: "", check: ({ state }) => state.get("a") }, { import: "a", id: ({ id }) => String(id) }] });

// @ts-expect-error
await web.apply({ size: "s" });
// @ts-expect-error
await web.apply({ name: "a", size: "xl" });
// @ts-expect-error
await web.import({ name: "a" });
// @ts-expect-error
await tester(join).call({ by: ",", parts: ["a"] });
// @ts-expect-error
tester(join).apply;
// @ts-expect-error
tester(server, { provider: { token: 1 } });
// @ts-expect-error
tester(server, { client: { ping: () => "" } });
// @ts-expect-error
await checkLifecycle(server, { samples: [{ name: "a", colour: "red" }] });
`;

test("the tester and the lifecycle check take their types from the definition", async () => {
  using project = new Project();
  project.write("use.ts", CODE);
  expect((await project.check(["use.ts"], FROM_SOURCE)).output).toBe("");
});
