import { afterAll, expect, test } from "bun:test";
import { startCafe } from "../../examples/cafe/api/server.ts";
import { CAFE, TOKEN } from "./cafe.ts";
import { clean, configured, pack, unpack } from "./wire.ts";

const api = startCafe({ token: TOKEN, brewMs: 200 });
const provider = await configured(CAFE, { endpoint: api.url, token: TOKEN, request_timeout_seconds: null });
const { v6 } = provider;
afterAll(async () => {
  await provider[Symbol.asyncDispose]();
  await api[Symbol.asyncDispose]();
});

// More than two pages, and more than one for each customer.
const orders = Array.from({ length: 45 }, (_, index) =>
  api.orders.create({ customer: index % 2 ? "odd" : "even & more", items: [{ drink: "tea", quantity: index + 1 }] }),
);

async function list(customer, limit) {
  const request = { typeName: "cafe_order", config: pack({ customer }) };
  await clean(v6.validateListResourceConfig(request));
  const events = await Array.fromAsync(v6.listResource({ ...request, limit, includeResourceObject: true }));
  expect(events.flatMap(({ diagnostic }) => diagnostic)).toEqual([]);
  return events;
}

test.each([
  ["every page", null, 100, orders],
  ["one customer's orders", "even & more", 100, orders.filter((_, index) => index % 2 === 0)],
  ["no more than the limit", null, 3, orders.slice(0, 3)],
  ["nothing for a stranger", "stranger", 100, []],
])("the list finds %s", async (_, customer, limit, expected) => {
  const events = await list(customer, limit);
  expect(events.map(({ identity }) => unpack(identity.identityData))).toEqual(expected.map(({ id }) => ({ id })));
  expect(events.map(({ displayName }) => displayName)).toEqual(expected.map((order) => `Order for ${order.customer}`));
  expect(events.map((event) => unpack(event.resourceObject).total_cents)).toEqual(expected.map((o) => o.total_cents));
});

test.each([
  ["cafe_order", orders[1].id, { customer: "odd", items: [{ drink: "tea", quantity: 2 }] }],
  [
    "cafe_barista",
    api.baristas.create({ login: "a", role: "manager", password: "long-enough" }).id,
    { role: "manager" },
  ],
])("%s is imported by identity", async (typeName, id, expected) => {
  const { importedResources } = await clean(
    v6.importResourceState({ typeName, identity: { identityData: pack({ id }) } }),
  );
  const [{ state, identity }] = importedResources;
  const read = await clean(v6.readResource({ typeName, currentState: state, currentIdentity: identity }));
  expect(unpack(read.newState)).toMatchObject({ id, ...expected });
  expect(unpack(read.newIdentity.identityData)).toEqual({ id });
});

async function remake(order_id) {
  const request = { actionType: "cafe_remake", config: pack({ order_id }) };
  await clean(v6.planAction(request));
  const events = await Array.fromAsync(v6.invokeAction(request));
  return events.map(({ progress, completed }) => progress?.message ?? completed.diagnostics);
}

test("the action brews again, reports progress, and ends when the order is ready", async () => {
  const { id } = orders[1];
  const started = Date.now();
  expect(await remake(id)).toEqual(["Brewing for odd", "Ready", []]);
  expect(api.db.query("SELECT ready_at FROM orders WHERE id = ?").get(id).ready_at).toBeGreaterThanOrEqual(
    started + 200,
  );
  expect(api.orders.get(id).status).toBe("ready");
});

test("an id is one segment of the URL, whatever it holds", async () => {
  expect(await remake("../menu?x")).toMatchObject([[{ detail: "There is no order ../menu?x." }]]);
});
