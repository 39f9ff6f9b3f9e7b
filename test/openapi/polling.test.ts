/** APIs that answer 202, under real Terraform. */
import { expect, test } from "bun:test";
import { documentOf, id, missing, object, op, projects, ref, serve, string } from "./api.ts";
import { typeErrors } from "./project.ts";

const { base, generated, terraform } = projects();

const config = (name) => `resource "acme_cluster" "it" { name = "${name}" }`;
const accepted = (body, headers) => Response.json(body, { status: 202, headers });

test("an object is polled until it is ready, and until it is gone; one that fails stays in state", async () => {
  const status = {
    type: "string",
    readOnly: true,
    enum: ["PROVISIONING", "UPDATING", "RUNNING", "DELETING", "FAILED"],
  };
  const [body, reply] = [ref("Cluster"), ref("Cluster")];
  const project = await generated(
    documentOf(
      {
        "/clusters": { post: op({ body, reply, status: 202 }) },
        "/clusters/{id}": { get: op({ reply }), patch: op({ body, status: 202 }), delete: op({ status: 202 }) },
      },
      { Cluster: object({ id, name: string, status, message: id }) },
    ),
  );
  let [cluster, next] = [];
  const begin = (now, then) => {
    [cluster, next] = [now, then];
    return accepted(now);
  };
  using api = serve({
    "POST /clusters": ({ body }) =>
      begin(
        { id: "c", ...body, status: "PROVISIONING" },
        {
          id: "c",
          ...body,
          ...(body.name === "bad" ? { status: "FAILED", message: "out of stock" } : { status: "RUNNING" }),
        },
      ),
    "PATCH /clusters/c": ({ body }) => begin({ ...cluster, status: "UPDATING" }, { ...cluster, ...body }),
    "DELETE /clusters/c": () => begin({ ...cluster, status: "DELETING" }, undefined),
    "GET /clusters/c": () => {
      const now = cluster;
      cluster = next;
      return now ?? missing();
    },
  });
  const tf = await terraform(project, api);
  await tf.apply(config("a"));
  expect(await tf.state("acme_cluster.it")).toMatchObject({ status: "RUNNING" });
  await tf.apply(config("b"));
  await tf.workspace.destroy();
  expect(api.requests.slice(-3).map(({ label }) => label)).toEqual([
    "DELETE /clusters/c",
    "GET /clusters/c",
    "GET /clusters/c",
  ]);

  await expect(tf.apply(config("bad"))).rejects.toThrow(/status "failed".*out of stock/s);
  expect(await tf.state("acme_cluster.it")).toMatchObject({ id: "c" });
});

const task = (more) =>
  object({
    id: string,
    status: { type: "string", enum: ["queued", "running", "succeeded", "failed"] },
    error: string,
    ...more,
  });

test.each([
  ["its reply", { resource_id: string }, { reply: ref("Operation") }, { resource_id: "c" }],
  [
    "a member of its reply",
    { result: object({ id: string }) },
    { reply: object({ operation_id: string }) },
    { result: { id: "c" } },
  ],
  [
    "its Location",
    { resource_url: string },
    { headers: { Location: { schema: string } } },
    { resource_url: "/clusters/c" },
  ],
])("a task that a 202 names in %s is followed, and gives the id", async (_, members, answer, outcome) => {
  const cluster = object({ id, name: string });
  const project = await generated(
    documentOf(
      {
        "/clusters": { post: op({ body: cluster, status: 202, ...answer }) },
        "/clusters/{id}": {
          get: op({ reply: cluster }),
          put: op({ body: cluster, status: 202, ...answer }),
          delete: op({ status: 202, ...answer }),
        },
        "/operations/{id}": { get: op({ reply: ref("Operation") }) },
      },
      { Operation: task(members) },
    ),
  );
  let [stored, work, polls] = [];
  const begin = (effect) => {
    [work, polls] = [effect, 0];
    return accepted({ id: "op", operation_id: "op", status: "queued" }, { location: "/operations/op" });
  };
  const store = ({ body }) =>
    begin(() => {
      if (body.name === "bad") return { status: "failed", error: "no room" };
      stored = { id: "c", ...body };
    });
  using api = serve({
    "POST /clusters": store,
    "PUT /clusters/c": store,
    "DELETE /clusters/c": () =>
      begin(() => {
        stored = undefined;
      }),
    "GET /clusters/c": () => stored ?? missing(),
    "GET /operations/op": () =>
      polls++ === 0 ? { id: "op", status: "running" } : { id: "op", status: "succeeded", ...outcome, ...work() },
  });
  const tf = await terraform(project, api);
  await tf.apply(config("a"));
  expect(await tf.state("acme_cluster.it")).toMatchObject({ id: "c", name: "a" });
  await expect(tf.apply(config("bad"))).rejects.toThrow("no room");
  await tf.workspace.destroy();
  expect(stored).toBeUndefined();
});

test("every project above type-checks", async () => {
  expect(await typeErrors(base)).toBe("");
});
