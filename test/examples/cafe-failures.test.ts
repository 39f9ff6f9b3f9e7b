import { expect, test } from "bun:test";
import { needs } from "../support/cli.ts";
import { openCafe, TOKEN } from "./cafe.ts";
import { FAULT_KINDS, startFront } from "./faults/front.ts";
import { faultRun, pressCtrlC } from "./faults/run.ts";

const order = (more = "", drink = "tea") => `
  resource "cafe_order" "this" {
    customer = "night-shift"
    items    = [{ drink = "${drink}" }]
    ${more}
  }`;

/** Puts a front before the API in which the first POSTs meet these faults, after the work is done. */
async function failPosts({ api, workspace }, kinds, interrupt) {
  const choose = (method) =>
    method === "POST" && kinds.length > 0 ? { kind: kinds.shift(), when: "after" } : undefined;
  const front = await startFront({ upstream: api.url, patienceMs: 30_000, choose, interrupt });
  workspace.env.CAFE_ENDPOINT = front.url;
  await workspace.write(order());
  return front;
}

test("lost replies are retried without making a second order", async () => {
  await using cafe = await openCafe();
  const kinds = ["drop", "cut", "unavailable"];
  await using _ = await failPosts(cafe, kinds);
  await cafe.workspace.apply();
  expect(kinds).toEqual([]);
  expect(cafe.ids("orders")).toEqual([(await cafe.workspace.state()).get("cafe_order.this").id]);
});

test("Ctrl-C while an order is being placed keeps it in state", async () => {
  await using cafe = await openCafe({ brewMs: 3_600_000 });
  await using _ = await failPosts(cafe, ["interrupt"], () => pressCtrlC(running));
  const running = cafe.workspace.spawn("apply", "-auto-approve");
  expect((await running.exited).code).toBe(1);
  const { tainted, values } = (await cafe.workspace.state()).resources["cafe_order.this"];
  expect(tainted).toBe(true);
  expect(cafe.ids("orders")).toEqual([values.id]);
});

test("a timeout ends the wait and keeps the order, which a wrong endpoint or token does not drop", async () => {
  await using cafe = await openCafe({ brewMs: 3_600_000 });
  const { api, workspace } = cafe;
  await workspace.write(order('timeouts { create = "500ms" }'));
  expect((await workspace.apply({ allowErrors: true })).errors).toMatchObject([
    { summary: expect.stringMatching(/timed out/i) },
  ]);

  await using stranger = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: () => new Response("?", { status: 404 }) });
  for (const [CAFE_ENDPOINT, CAFE_TOKEN, advice] of [
    [stranger.url.origin, TOKEN, "not taken to mean that the object is gone"],
    [`${api.url}/v2`, TOKEN, "Check the endpoint"],
    [api.url, "another-token", "The token is wrong"],
    [api.url, undefined, "CAFE_TOKEN"],
  ]) {
    Object.assign(workspace.env, { CAFE_ENDPOINT, CAFE_TOKEN });
    const { errors } = await workspace.apply({ args: ["-refresh-only"], allowErrors: true });
    expect(errors[0].detail).toContain(advice);
  }
  const { tainted, values } = (await workspace.state()).resources["cafe_order.this"];
  expect(tainted).toBe(true);
  expect(cafe.ids("orders")).toEqual([values.id]);
});

test("the API's refusal reaches the user, and leaves nothing behind", async () => {
  await using cafe = await openCafe();
  await cafe.workspace.write(order("", "soup"));
  const { errors } = await cafe.workspace.apply({ allowErrors: true });
  expect(errors).toMatchObject([{ detail: expect.stringContaining('"soup" is not on the menu') }]);
  expect(cafe.ids("orders")).toEqual([]);
  expect((await cafe.workspace.state()).resources).toEqual({});
});

needs("write-only attributes").test("a short run of random faults loses nothing", async () => {
  const everyFault = FAULT_KINDS.length * 2;
  const { faults, failedApplies } = await faultRun("1", everyFault);
  expect(new Set(faults).size).toBe(everyFault);
  expect(failedApplies).toBeGreaterThan(0);
});
