import { expect, test } from "bun:test";
import fc from "fast-check";
import { t } from "terrabun";
import { applyResource } from "../../src/lifecycle/operations/resource/apply.ts";
import { incompatibilities, stateViolations } from "../../src/testing/rules/compatible.ts";
import { equal } from "../../src/values/equal.ts";
import { Api } from "./api.ts";
import { Core } from "./core.ts";
import { Dice, runs } from "./dice.ts";
import { meaning, replacing } from "./meaning.ts";
import { holds, randomSchema, type Shape, withHistory } from "./shapes.ts";
import { edited, Later, randomValue, respelled, withUnknowns } from "./values.ts";

interface Scene {
  dice: Dice;
  shape: Shape;
  api: Api;
  core: Core;
  config: unknown;
  /** Shown if the property fails. */
  note<T>(value: T): T;
}

const terse = (key: string, value: unknown) =>
  value === false && key.length > 3 && key !== "fallback" ? undefined : value;

/** Runs `check` on a random resource that has just been created. */
function property(name: string, check: (scene: Scene) => Promise<void>, history = false): void {
  const run = async (draw: fc.GeneratorValue): Promise<void> => {
    const dice = new Dice(draw);
    const notes: unknown[] = [];
    const note = (value) => (notes.push(value) ? value : null);
    const shape = note(randomSchema(dice, 6));
    if (history) withHistory(dice, shape);
    const api = new Api(dice, shape, note(!dice.chance(15) || holds(shape, ({ patient }) => patient)));
    try {
      const core = new Core(api.resource("thing"), (items) => dice.shuffle(items));
      const config = note(randomValue(dice, shape));
      await core.apply(config);
      await check({ dice, shape, api, core, config, note });
    } catch (error) {
      throw new Error([...notes, api.stored].map((value) => JSON.stringify(value, terse)).join("\n"), { cause: error });
    }
  };
  test(name, () => fc.assert(fc.asyncProperty(fc.gen(), run), runs(200)));
}

async function expectSettled({ core }: Scene, config: unknown): Promise<void> {
  const before = core.state;
  await core.refresh();
  expect(equal(core.root.type, before, core.state)).toBe(true);
  expect((await core.plan(core.config(config))).action).toBe("no-op");
}

async function everyEdit(scene: Scene): Promise<void> {
  const { dice, shape, api, core, note } = scene;
  let { config } = scene;
  await expectSettled(scene, config);
  for (let round = 0; round < 3; round++) {
    const before = config;
    config = edited(dice, shape, dice.chance(30) ? respelled(dice, shape, config, false) : config);
    const action = await core.apply(
      note(dice.chance(40) ? withUnknowns(dice, shape, config) : config),
      holds(shape, ({ patient }) => patient),
    );
    expect(meaning(shape, api.stored)).toBe(meaning(shape, config));
    if (String(replacing(shape, before)) !== String(replacing(shape, config))) expect(action).toBe("replace");
    await expectSettled(scene, config);
  }
}

property("every edit is planned validly, reaches the API, and settles", everyEdit);
property("so does every edit beside unreadable, reset and patient attributes, and an API that omits", everyEdit, true);

property("another spelling of the configuration plans nothing", async ({ dice, shape, core, config, note }) => {
  expect(await core.apply(note(respelled(dice, shape, config, false)))).toBe("no-op");
});

property("moving keyed elements never replaces", async (scene) => {
  const moved = scene.note(respelled(scene.dice, scene.shape, scene.config, true));
  expect(await scene.core.apply(moved)).not.toBe("replace");
  await expectSettled(scene, moved);
});

property("a change made behind Terraform's back is seen, and undone", async (scene) => {
  const { dice, shape, api, core, config, note } = scene;
  const intruder = new Core(api.resource("thing"));
  intruder.state = core.state;
  await intruder.apply(note(edited(dice, shape, config)));
  await core.refresh();
  await core.apply(config);
  expect(meaning(shape, api.stored, { blurred: true })).toBe(meaning(shape, config, { blurred: true }));
  await expectSettled(scene, config);
});

property("an imported object settles", async (scene) => {
  const { core, config, api, shape } = scene;
  core.state = core.config({ id: core.state.get("id") });
  await core.refresh();
  await core.apply(config);
  expect(meaning(shape, api.stored, { blurred: true })).toBe(meaning(shape, config, { blurred: true }));
  await expectSettled(scene, config);
});

property("a result that breaks the plan is reported before Terraform can, and saved", async (scene) => {
  const { dice, shape, api, config: data, note } = scene;
  const other = note({ ...edited(dice, shape, data), id: "made" });
  const core = new Core({ ...api.resource("thing"), create: () => other });
  const config = core.config(data);
  const { plan } = await core.plan(config);
  const { result, diagnostics } = await core.attempt(applyResource, { prior: null, plan, config });
  expect(result.get("id")).toBe("made");
  expect(stateViolations(core.root, result)).toEqual([]);
  if (diagnostics.length === 0) expect(incompatibilities(core.root, plan, result)).toEqual([]);
});

property("a modifyPlan that only copies the plan changes nothing", async ({ dice, shape, api, core, config, note }) => {
  // One member is touched in each object, so that all of the plan is converted back.
  const copy = (value) =>
    value?.constructor === Object
      ? { ...mapValues(value), extra: undefined }
      : Array.isArray(value)
        ? value.map(copy)
        : value;
  const mapValues = (object) => Object.fromEntries(Object.entries(object).map(([key, item]) => [key, copy(item)]));
  const copying = new Core({ ...api.resource("thing"), modifyPlan: ({ plan }) => copy(plan) });
  const next = core.config(note(withUnknowns(dice, shape, edited(dice, shape, config))), false);
  const [plain, copied] = [await core.plan(next), await copying.plan(next, core.state)];
  expect([copied.action, equal(core.root.type, plain.plan, copied.plan)]).toEqual([plain.action, true]);
});

// Terraform's own proposal crashes on this before it asks the provider, so only the copy of its rules can try it.
test("a stable dynamic value is not promised beside one whose type is still unknown", async () => {
  const write = ({ plan }) => ({
    items: plan.items.map(({ value }) => ({ value: value ?? plan.items.at(-1).value ?? "a" })),
  });
  const items = t.list(t.object({ value: t.dynamic().optional().computed().stable() }));
  const core = new Core({
    name: "thing",
    schema: { items },
    create: write,
    update: write,
    read: () => null,
    delete() {},
  });
  await core.apply({ items: [{}] });
  expect(await core.apply({ items: [{}, { value: new Later(5) }] })).toBe("update");
});
