/** The fault run on `restResource`: real Terraform, through the misbehaving front, to the mock API. */
import assert from "node:assert/strict";
import { type Running, Workspace } from "terrabun/testing";
import { readOutcome } from "../../../../src/testing/terraform/outcome.ts";
import { FAILING_CREATES } from "../../../support/cli.ts";
import { Deck, Dice } from "../dice.ts";
import { FAULT_KINDS, type Fault, GATEWAY_KINDS, startFront } from "../front.ts";
import { pressCtrlC } from "../run.ts";
import { assertFulfilled, assertTheirsUntouched, strays } from "./audit.ts";
import provider, { PATIENCE_MS } from "./provider.ts";
import { configOf, TARGETS, type Wishes, wish } from "./wishes.ts";
import { OUTAGES, TROUBLES, type Trouble, World } from "./world.ts";

/** A refusal says that nothing was done, and no client can see through one that comes after the work. */
export const FAULTS: Fault[] = [
  ...[...FAULT_KINDS, ...GATEWAY_KINDS].map((kind): Fault => ({ kind, when: "before" })),
  ...FAULT_KINDS.filter((kind) => kind !== "refuse").map((kind): Fault => ({ kind, when: "after" })),
];

const COMMANDS = [
  ...Array(6).fill("apply"),
  "apply -refresh=false",
  "apply -refresh=false",
  "apply -refresh-only",
  "destroy",
  "destroy -refresh=false",
];

interface Command {
  readonly running: Running;
  readonly trouble: Trouble;
  readonly meetsFaults: boolean;
  /** Whether it has got past its refresh. */
  isChanging?: boolean;
  interrupted?: Promise<void>;
}

/**
 * Runs random commands on random configurations until `count` faults have struck and each trouble has come.
 * Then it applies and destroys in peace. It throws as soon as the audit fails.
 *
 * The seed fixes the configurations, the commands, the troubles and the order of the faults. Which request meets which
 * fault also depends on Terraform's timing.
 */
export async function restFaultRun(seed: string, count: number) {
  const report = { faults: [], troubles: [], commands: 0, failedCommands: 0, made: new Set(), warnedOf: 0 };
  const diceFor = (purpose: string) => new Dice(`${seed} ${purpose}`);
  const [dice, faultDice] = [diceFor("rounds"), diceFor("faults")];
  const faults = new Deck(diceFor("deck"), FAULTS);
  const troubles = new Deck(diceFor("troubles"), TROUBLES);
  const commands = new Deck(diceFor("commands"), COMMANDS);
  let nextFault = faults.deal();
  let command: Command | undefined;

  await using world = new World(diceFor("world"));
  await using workspace = await Workspace.create({ provider });
  await using front = await startFront({
    upstream: world.api.origin,
    patienceMs: PATIENCE_MS,
    choose(method) {
      const losesReplies = command?.trouble === "lost replies to creates" && method === "POST";
      if (losesReplies && !faultDice.oneIn(3)) return { kind: "drop", when: "after" };
      if (!command?.meetsFaults) return undefined;
      // A fault in the refresh can end the command before it changes anything, so those are rarer.
      command.isChanging ||= method !== "GET";
      const readOdds = command.isChanging ? 20 : 60;
      if (!faultDice.oneIn(method === "GET" ? readOdds : 3)) return undefined;
      // A 204 to a read is how some APIs say that the object exists, so this card waits for a write.
      if (nextFault.kind === "swallow" && method === "GET") return undefined;
      report.faults.push(nextFault);
      nextFault = faults.deal();
      return report.faults.at(-1);
    },
    async interrupt() {
      // A second Ctrl-C would tell Terraform to quit without saving.
      if (command) command.interrupted ??= pressCtrlC(command.running);
      await command?.interrupted;
    },
  });

  /** Runs one command and audits it. */
  async function play(words: string, wishes: Wishes, trouble: Trouble, { meetsFaults = false, mustSucceed = false }) {
    world.begin(trouble);
    await workspace.write({ "main.tf.json": configOf(wishes, front.url + world.basePath) });
    const idsBefore = world.ours.map(([, { id }]) => id);
    // After a stale read, an update's PUT may have made a deleted object again, with a new id. Terraform plans to delete
    // a removed block's object before it refreshes that, so the delete would refuse the new id.
    if (mustSucceed) await workspace.apply({ args: ["-refresh-only"] });
    const [firstFault, firstRequest] = [report.faults.length, world.api.requests.length];

    const running = workspace.spawn(...words.split(" "), "-json", "-auto-approve", ...FAILING_CREATES);
    command = { running, trouble, meetsFaults };
    const outcome = readOutcome(await running.exited);
    command = undefined;
    report.commands++;
    if (outcome.code !== 0) report.failedCommands++;
    for (const [, { id }] of world.ours) report.made.add(id);

    const after = await workspace.state();
    try {
      assert.doesNotMatch(outcome.stdout + outcome.stderr, /bug in the provider|Plugin did not respond|panic/);
      assert.ok(outcome.code === 0 || !mustSucceed, "It failed in peace.");
      assertTheirsUntouched(world, after);
      // Users do as the warning says, and delete the object.
      for (const path of strays(world, idsBefore, after, outcome)) {
        world.api.objects.delete(path);
        report.warnedOf++;
      }
      if (outcome.code === 0 && words === "apply") assertFulfilled(world, after, wishes);
      if (outcome.code === 0 && /^destroy( -refresh=false)?$/.test(words)) assertFulfilled(world, after, {});
    } catch (error) {
      const writes = world.api.requests.slice(firstRequest).filter(({ method }) => method !== "GET");
      const lines = [
        `Command ${report.commands}, terraform ${words}, with trouble "${trouble}": ${error.message}`,
        `Faults: ${report.faults.slice(firstFault).map(({ kind, when }) => `${kind} ${when}`)}`,
        `Writes: ${writes.map(({ method, path }) => `${method} ${path}`)}`,
        ...[...outcome.errors, ...outcome.warnings].map((said) => `${said.address}: ${said.summary}: ${said.detail}`),
      ];
      throw new Error(lines.join("\n"), { cause: error });
    }
  }

  function inPeace(words: string) {
    world.api.catchUp();
    return play(words, wish(dice, report.commands, { clashes: false }), "none", { mustSucceed: true });
  }

  while (report.faults.length < count || report.troubles.length < TROUBLES.length) {
    // A trouble needs objects to endanger.
    if (Object.keys((await workspace.state()).resources).length < 7) await inPeace("apply");
    // Otherwise reads may still lag behind the writes of the last trouble.
    if (dice.oneIn(2)) world.api.catchUp();

    const trouble = troubles.deal();
    report.troubles.push(trouble);
    const isOutage = OUTAGES.includes(trouble);
    // Terraform saves nothing of a refresh in which one read fails, so one type's error would hide another's loss.
    const spell = isOutage ? TARGETS.map((target) => `${commands.deal()} ${target}`) : ["apply", commands.deal()];
    for (const words of spell) {
      const wishes = wish(dice, report.commands, { clashes: dice.oneIn(2) });
      await play(words, wishes, trouble, { meetsFaults: !isOutage && !dice.oneIn(3) });
    }
  }

  await inPeace("apply");
  assert.deepEqual((await workspace.plan()).actions, {});
  await inPeace("destroy");
  return { ...report, made: report.made.size };
}
