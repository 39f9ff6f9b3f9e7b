import assert from "node:assert/strict";
import { type Running, type State, Workspace } from "terrabun/testing";
import { type Cafe, startCafe } from "../../../examples/cafe/api/server.ts";
import { build } from "../../support/build.ts";
import { Deck, Dice } from "./dice.ts";
import { FAULT_KINDS, type Fault, startFront } from "./front.ts";
import { type Wishes, wish } from "./wishes.ts";

export interface Report {
  /** Those that were injected, in order. */
  readonly faults: Fault[];
  applies: number;
  failedApplies: number;
  /** Objects that a failed create left in state. */
  readonly tainted: Set<unknown>;
  /** Objects whose id reached the provider. */
  told: number;
  /** Objects that the API made without any reply getting through. No provider could know of them. */
  untold: number;
}

const PATIENCE_MS = 1500;
const DECK = FAULT_KINDS.flatMap((kind) => (["before", "after"] as const).map((when): Fault => ({ kind, when })));

/**
 * Applies random configurations to the compiled cafe until `count` faults have struck, then applies in peace. Throws
 * if an object was lost or state differs from the API. The seed fixes the configurations and the order of the faults;
 * which request meets which fault also depends on Terraform's timing.
 */
export async function faultRun(seed: string, count: number): Promise<Report> {
  const report: Report = { faults: [], applies: 0, failedApplies: 0, tainted: new Set(), told: 0, untold: 0 };
  const [wishDice, faultDice] = [new Dice(seed), new Dice(`${seed} faults`)];
  const deck = new Deck(new Dice(`${seed} deck`), DECK);
  let apply: { readonly running: Running; changing?: boolean; interrupted?: Promise<void> } | undefined;

  await using cafe = startCafe({ token: "fault-run-token", brewMs: 50 });
  await using front = await startFront({
    upstream: cafe.url,
    patienceMs: PATIENCE_MS,
    choose(method) {
      if (!apply || report.faults.length >= count) return undefined;
      // A fault in the refresh can end the run before it changes anything, so those are rarer.
      apply.changing ||= method !== "GET";
      if (!faultDice.oneIn(apply.changing ? 3 : 12)) return undefined;
      report.faults.push(deck.deal());
      return report.faults.at(-1);
    },
    async interrupt() {
      // A second Ctrl-C would tell Terraform to quit without saving.
      if (apply) apply.interrupted ??= pressCtrlC(apply.running);
      await apply?.interrupted;
    },
  });
  await using workspace = await Workspace.create({
    provider: await build(["examples/cafe/src/index.ts", "test/examples/faults/temp.ts"]),
    env: { CAFE_ENDPOINT: front.url, CAFE_TOKEN: "fault-run-token" },
    config: `provider "cafe" { request_timeout_seconds = ${PATIENCE_MS / 1000} }`,
  });

  let wishes: Wishes;
  do {
    wishes = wish(wishDice, ++report.applies);
    await workspace.write({ "wishes.tf.json": JSON.stringify({ resource: wishes }) });
    const faultsBefore = report.faults.length;
    apply = { running: workspace.spawn("apply", "-auto-approve") };
    const { code, stderr } = await apply.running.exited;
    apply = undefined;

    assert.doesNotMatch(stderr, /bug in the provider|Plugin did not respond|panic/, stderr);
    assert.ok(code === 0 || report.faults.length > faultsBefore, `An apply failed without a fault:\n${stderr}`);
    if (code !== 0) report.failedApplies++;
    const state = await workspace.state();
    for (const { tainted, values } of Object.values(state.resources)) if (tainted) report.tainted.add(values.id);
    const lost = strays(cafe, state).filter((id) => front.told.has(id));
    assert.deepEqual(lost, [], `Apply ${report.applies} lost ${lost}:\n${stderr}`);
  } while (report.faults.length < count);

  await workspace.apply();
  assert.deepEqual((await workspace.plan()).actions, {});
  const state = await workspace.state();
  assertMatches(cafe, state, wishes);
  const untold = strays(cafe, state);
  assert.ok(!untold.some((id) => front.told.has(id)), "The last apply lost an object.");
  return { ...report, told: front.told.size, untold: untold.length };
}

/** Resolves once Terraform has told the provider to stop, or has ended. */
export async function pressCtrlC(running: Running): Promise<void> {
  running.kill("SIGINT");
  await running.waitFor("Stopping operation").catch(() => {});
}

/** The ids that the API has and state lacks. */
function strays(cafe: Cafe, state: State): string[] {
  const tracked = new Set(Object.values(state.resources).map(({ values }) => values.id));
  const rows = cafe.db.query<{ id: string }, []>("SELECT id FROM orders UNION SELECT id FROM baristas").all();
  return rows.map(({ id }) => id).filter((id) => !tracked.has(id));
}

function assertMatches(cafe: Cafe, state: State, wishes: Wishes): void {
  for (const name of Object.keys(wishes.cafe_order)) {
    const { items: kept, timeouts: _, ...stored } = state.get(`cafe_order.${name}`);
    const { items, status: __, ...actual } = cafe.orders.get(String(stored.id));
    assert.deepEqual(stored, actual);
    assert.deepEqual(
      new Set(kept as object[]),
      new Set(items.map(({ id, drink, quantity }) => ({ id, drink, quantity }))),
    );
  }
  for (const [name, { password_wo }] of Object.entries(wishes.cafe_barista)) {
    const { id, login, role } = state.get(`cafe_barista.${name}`);
    assert.deepEqual({ id, login, role }, cafe.baristas.get(String(id)));
    cafe.baristas.signIn(String(id), password_wo);
  }
  for (const [name, { login, role, password }] of Object.entries(wishes.cafe_temp)) {
    const id = String(state.get(`cafe_temp.${name}`).id);
    assert.deepEqual(cafe.baristas.get(id), { id, login, role: role ?? "barista" });
    cafe.baristas.signIn(id, password);
  }
}
