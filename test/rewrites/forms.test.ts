/** With `rewrites`, another form of a value is no drift. Every edit and every outside change still shows. */
import { describe, expect, test } from "bun:test";
import { t } from "terrabun";
import { handlerScene, id, restScene } from "../mock/scene.ts";

const SUFFIX = ".shop.test";
const completed = (host) => (host.endsWith(SUFFIX) ? host : host + SUFFIX);

const SCHEMA = {
  id,
  host: t.string().optional(),
  config: t.dynamic().optional(),
  ports: t.list(t.int()).optional(),
  labels: t.map(t.string()).optional(),
  size: t.int().optional(),
  tier: t.enum(["free", "gold"]).optional(),
  note: t.string().optional(),
};

const rewrite = ({ host, config, ports, labels, ...others }) => ({
  ...others,
  host: host && completed(host),
  config: config && { retries: 3, ...config, ...(config.password && { password: "********" }) },
  ports: ports?.toSorted((a, b) => a - b),
  labels: labels && { ...labels, owner: "system" },
});

describe.each([
  ["handlers", handlerScene],
  ["a restResource", restScene],
])("with %s", (_, open) => {
  const rewriting = (options = {}, quirks = {}) =>
    open({ schema: SCHEMA, rewrites: "anything", ...options }, { quirks: { rewrite, ...quirks } });
  const stored = (scene) => scene.api.objects.get("/things/t1");

  test("additions, order and masks are taken in silence, and state keeps what was configured", async () => {
    await using scene = await rewriting();
    const values = { config: { host: "h", password: "hunter2" }, ports: [443, 80], labels: { team: "web" } };
    expect((await scene.apply(values)).warnings).toBe("");
    expect(await scene.state()).toMatchObject(values);
  });

  test("a completed text is taken, with one warning", async () => {
    await using scene = await rewriting();
    expect((await scene.apply({ host: "www" })).warnings).toMatch(/another form.*www\.shop\.test/);
    expect((await scene.apply({ host: "www", note: "x" })).warnings).toBe("");
    expect((await scene.state()).host).toBe("www");
  });

  test("without `rewrites`, the error names it", async () => {
    await using scene = await rewriting({ rewrites: undefined });
    expect((await scene.attempt({ host: "www" })).errors).toContain('rewrites: "anything"');
  });

  test("an edit is sent, and an outside change is undone", async () => {
    await using scene = await rewriting();
    await scene.apply({ host: "www", config: { host: "h" } });
    await scene.apply({ host: "api", config: { host: "i" } });
    expect(stored(scene)).toMatchObject({ host: "api.shop.test", config: { host: "i" } });

    Object.assign(stored(scene), { host: "evil.shop.test", config: { host: "j", retries: 3 } });
    expect((await scene.apply()).action).toBe("update");
    expect(stored(scene)).toMatchObject({ host: "api.shop.test", config: { host: "i" } });
  });

  test("an outside change to what the API had added shows too", async () => {
    await using scene = await rewriting();
    await scene.apply({ config: { host: "h" } });
    stored(scene).config.retries = 9;
    expect((await scene.apply()).action).toBe("update");
    expect(stored(scene).config.retries).toBe(3);
  });

  test("writing down the API's form sends nothing, and replaces nothing", async () => {
    await using scene = await rewriting({ schema: { ...SCHEMA, host: t.string().requiresReplace() } });
    await scene.apply({ host: "www" });
    await scene.apply({ host: "www.shop.test" });
    expect(scene.api.writes).toEqual(["POST /things"]);
  });

  test.each([
    ["host", { host: "www" }, { host: "api" }, "did not take the change to host"],
    ["config", { config: { a: "x", b: "y" } }, { config: { a: "x", b: "z" } }, "did not take the change to config"],
    ["labels", { labels: { a: "x", b: "y" } }, { labels: { a: "x" } }, "did not remove labels"],
    ["note", { host: "www" }, { host: "www", note: "new" }, "did not keep note"],
    ["size", { size: 1 }, { size: 2 }, "did not take the change to size"],
  ])("an ignored edit of %s is an error, and is planned again", async (key, before, after, message) => {
    await using scene = await rewriting({}, { ignores: [key] });
    await scene.apply(before);
    expect((await scene.attempt(after)).errors).toContain(message);
    expect((await scene.plan()).action).toBe("update");
    expect((await scene.attempt()).errors).toContain(message);
  });

  test("one ignored leaf is an error, although its neighbour was taken", async () => {
    const keepsB = (object, before) => ({ ...object, config: { ...object.config, b: before?.config.b ?? "y" } });
    await using scene = await rewriting({}, { rewrite: keepsB });
    await scene.apply({ config: { a: "x", b: "y" } });
    expect((await scene.attempt({ config: { a: "w", b: "z" } })).errors).toMatch(
      /did not take the change to config\W+b/,
    );
  });

  test.each([
    [{ size: 3 }, { size: 4 }],
    [{ tier: "gold" }, { tier: "free" }],
    [{ config: { on: true } }, { config: { on: false } }],
  ])("%j that comes back as %j is an error", async (sent, kept) => {
    await using scene = await rewriting({}, { rewrite: (object) => ({ ...object, ...kept }) });
    expect((await scene.attempt(sent)).errors).toContain("different value");
  });

  test("a mask is never sent back", async () => {
    const schema = {
      id,
      note: t.string().optional(),
      key: t.string().optional().computed().stable(),
      config: t.dynamic(),
    };
    const update = ({ client, state, plan }) =>
      client.put("/things/{id}", { path: state, body: { ...state, note: plan.note } });
    await using scene = await rewriting(
      { schema, update: open === restScene ? "PUT /things/{id}" : update },
      { rewrite: (object) => ({ ...rewrite(object), key: "********" }) },
    );
    await scene.apply({ config: { password: "hunter2" }, key: "k-123" });
    await scene.apply({ config: { password: "hunter2" }, key: "k-123", note: "x" });
    expect(scene.api.sent("PUT")).toMatchObject({ config: { password: "hunter2" }, key: "k-123" });
  });

  test("nor is the mask of a value that the API has chosen", async () => {
    const schema = { id, note: t.string().optional(), key: t.string().optional().computed().stable() };
    const update = ({ client, state, plan }) => client.put("/things/{id}", { path: state, body: plan });
    await using scene = await rewriting(
      { schema, update: open === restScene ? "PUT /things/{id}" : update },
      { rewrite: (object) => ({ ...object, key: "********" }) },
    );
    await scene.apply({});
    await scene.apply({ note: "x" });
    expect(JSON.stringify(scene.api.sent("PUT"))).not.toContain("***");
  });

  test("drift in what was never configured never replaces", async () => {
    await using scene = await rewriting({ update: undefined });
    await scene.apply({ config: { host: "h" } });
    Object.assign(stored(scene), { config: { host: "h", retries: 9 }, note: "by hand" });
    expect((await scene.apply()).warnings).toContain("outside Terraform stays");
    expect(scene.api.writes).toEqual(["POST /things"]);

    stored(scene).config.host = "other";
    expect((await scene.plan()).action).toBe("replace");
  });

  test("the API's form is learned from a read, where a write does not show it", async () => {
    await using scene = await rewriting({}, { createReply: "id", silentUpdates: true });
    await scene.apply({ host: "www" });
    await scene.apply({ host: "api" });
    expect(stored(scene).host).toBe("api.shop.test");
  });

  test("a change between the plan and the apply is not taken for the API's form", async () => {
    await using scene = await rewriting();
    await scene.apply({ ports: [443], note: "a" });
    stored(scene).ports.push(22);
    expect((await scene.attempt({ ports: [443], note: "b" }, {}, ["-refresh=false"])).warnings).toContain(
      "ports has changed since the plan",
    );
    await scene.apply();
    expect(stored(scene).ports).toEqual([443]);
  });

  test("nor is one to the very attribute that is being updated", async () => {
    await using scene = await rewriting();
    await scene.apply({ labels: { a: "1" } });
    stored(scene).labels.outside = "x";
    expect((await scene.attempt({ labels: { a: "2" } }, {}, ["-refresh=false"])).errors).toContain(
      "did not remove labels",
    );
    await scene.apply();
    expect(stored(scene).labels).toEqual({ a: "2", owner: "system" });
  });

  test("an edit that is ignored after drift is an error", async () => {
    await using scene = await rewriting({}, { ignores: ["note"], rewrite: (object, before) => before ?? object });
    await scene.apply({ note: "small" });
    stored(scene).note = "medium";
    expect((await scene.attempt({ note: "large" })).errors).toContain("did not take the change to note");
  });

  test.each([
    ["warns, since an update may yet set it", t.string().optional(), "warnings"],
    ["fails, if only a replacement could", t.string().optional().requiresReplace(), "errors"],
  ])("a create whose value no read shows %s", async (_, note, severity) => {
    await using scene = await rewriting({ schema: { ...SCHEMA, note } }, { hides: ["note"] });
    expect((await scene.attempt({ note: "x" }))[severity]).toMatch(/not (have kept|keep) note/);
  });

  test("a value that the API had chosen may be configured, and completed again", async () => {
    const chosen = (builder) => builder.optional().computed().stable();
    const schema = { id, host: chosen(t.string()), config: chosen(t.dynamic()), tier: chosen(t.string()) };
    const withDefaults = (object) => ({ ...rewrite({ host: "www", config: {}, ...object }), tier: "free" });
    await using scene = await rewriting({ schema }, { rewrite: withDefaults });
    await scene.apply({});
    await scene.apply({ host: "www", config: { mode: "fast" } });
    expect(stored(scene).config).toEqual({ mode: "fast", retries: 3 });

    const { errors } = await scene.attempt({ host: "www", config: { mode: "fast" }, tier: "gold" });
    expect(errors).toContain("did not take the change to tier");
  });

  test("a value that was configured may be left to the API", async () => {
    await using scene = await rewriting({ schema: { ...SCHEMA, host: t.string().optional().computed().stable() } });
    await scene.apply({ host: "www" });
    await scene.apply({ note: "x" });
    expect(stored(scene)).toMatchObject({ host: "www.shop.test", note: "x" });
  });
});

test("the provider's `rewrites` holds for each of its resources", async () => {
  await using scene = await handlerScene(
    { schema: SCHEMA },
    { provider: { rewrites: "anything" }, quirks: { rewrite } },
  );
  expect((await scene.apply({ config: { host: "h" } })).action).toBe("create");
});
