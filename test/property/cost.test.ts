import { expect, test } from "bun:test";
import { t } from "terrabun";
import { applyResource } from "../../src/lifecycle/operations/resource/apply.ts";
import { readResource } from "../../src/lifecycle/operations/resource/read.ts";
import { planResource } from "../../src/lifecycle/plan/plan.ts";
import { isMembers, mapChildren, type Value } from "../../src/values/value.ts";
import { Core } from "./core.ts";

const SIZE = Number(process.env.PROPERTY_SIZE ?? 1000);

let looks = 0;

/** Counts how often a member is looked at, which stands in for time. */
class Watched extends Map<string, Value> {
  override get(name: string): Value | undefined {
    looks++;
    return super.get(name);
  }
}

function watched(value: Value): Value {
  const inner = mapChildren(value, watched);
  return isMembers(inner) ? new Watched(inner) : inner;
}

/** The work of each step of an update from `before` to `after`, with an API that answers in reverse. */
async function work(v, before: unknown[], after: unknown[]): Promise<number[]> {
  let stored: object;
  const store = (item, at: number) => ({ serial: `s${at}`, x: -1, y: -1, ...item, name: item.name?.toLowerCase() });
  const write = ({ plan }) => {
    stored = { v: plan.v.map(store).toReversed() };
    return stored;
  };
  const core = new Core({ name: "big", schema: { v }, create: write, update: write, read: () => stored, delete() {} });
  const costs: number[] = [];
  const step = async (run, ...values: unknown[]) => {
    looks = 0;
    const result = await core.call(run, ...values);
    costs.push(looks);
    return result;
  };
  const [first, config] = [before, after].map((items) => watched(core.config({ v: items })));
  const created = await core.call(planResource, null, first);
  const prior = watched(await core.call(applyResource, { prior: null, plan: created.plan, config: first }));
  const { plan } = await step(planResource, prior, config);
  const state = await step(applyResource, { prior, plan: watched(plan), config });
  await step(readResource, watched(state));
  await step(readResource, prior);
  return costs;
}

const serial = t.string().computed().stable();
const chosen = t.int().optional().computed();
const named = (at: number) => ({ name: `n${at}` });
const caseless = t.string().equivalent((a, b) => a.toLowerCase() === b.toLowerCase());

test.each([
  ["a set", t.set(t.object({ name: t.string(), on: t.bool().default(true), serial })), named],
  ["a keyed list", t.list(t.object({ name: t.string(), serial })).keyedBy("name"), named],
  ["a set that replaces", t.set(t.object({ name: t.string().requiresReplace(), serial })), named],
  [
    "a set of members that may be left to the API",
    t.set(t.object({ x: chosen, y: chosen })),
    (at) => ({ [at % 2 ? "x" : "y"]: at }),
  ],
  ["a set of unions", t.set(t.union({ a: t.int(), b: t.int() })), (at) => ({ [at % 2 ? "a" : "b"]: at })],
  ["a set with a predicate", t.set(t.object({ name: caseless, serial })), (at) => ({ name: `N${at}` }), 1],
])("plan, apply and read are linear in %s", async (...[, v, element, changing]) => {
  const costAt = (size: number) => {
    const from = (start: number) => Array.from({ length: size }, (_, at) => element(start + at));
    return work(v, from(0), from(changing ?? size / 2).toReversed());
  };
  const [small, large] = [await costAt(100), await costAt(SIZE)];
  const growth = SIZE / 100;
  for (const [step, cost] of large.entries()) expect(cost / small[step]).toBeWithin(growth * 0.8, growth * 1.2);
});

test("sets inside sets cost nothing like twice as much for each level", async () => {
  const costAt = (depth: number) => {
    let [v, before, after] = [t.set(t.object({ n: t.int() })), [{ n: 1 }, { n: 2 }], [{ n: 1 }, { n: 3 }]];
    for (let level = 0; level < depth; level++) {
      v = t.set(t.object({ v: v.optional(), on: t.bool().default(true) }));
      [before, after] = [before, after].map((inner) => [{ v: inner }, { on: false }]);
    }
    return work(v, before, after);
  };
  const [shallow, deep] = [await costAt(20), await costAt(40)];
  for (const [step, cost] of deep.entries()) expect(cost / shallow[step]).toBeLessThan(10);
});
