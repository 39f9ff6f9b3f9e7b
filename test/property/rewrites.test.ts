/** For any schema and any API that rewrites: a second plan is empty, and every real edit and outside change shows. */
import { expect, test } from "bun:test";
import fc from "fast-check";
import { applyResource } from "../../src/lifecycle/operations/resource/apply.ts";
import { equal } from "../../src/values/equal.ts";
import { Api } from "./api.ts";
import { Core } from "./core.ts";
import { Dice, runs } from "./dice.ts";
import { meaning, replacing } from "./meaning.ts";
import { randomHabits, rewritingResource } from "./rewriting.ts";
import { holds, partsOf, randomSchema } from "./shapes.ts";
import { edited, randomValue, withUnknowns } from "./values.ts";

const terse = (key: string, value: unknown) =>
  value === false && key.length > 3 && key !== "fallback" ? undefined : value;

/** Runs `check` on a random resource that has just been created. */
function property(name: string, check: (scene) => Promise<void>): void {
  const run = async (draw: fc.GeneratorValue): Promise<void> => {
    const dice = new Dice(draw);
    const notes: unknown[] = [];
    const note = (value) => (notes.push(value) ? value : null);
    const shape = note(randomSchema(dice, 6));
    const api = new Api(dice, shape, note(!dice.chance(15)));
    const habits = note(randomHabits(dice));
    const resource = rewritingResource(api, "thing", habits);
    const handlers = { ...resource };
    try {
      const update = resource.update && ((context) => handlers.update(context));
      const core = new Core({ ...resource, update }, (items) => dice.shuffle(items));
      core.warnings = [];
      const config = note(randomValue(dice, shape));
      await core.apply(config);
      await check({ dice, shape, api, core, config, note, handlers, habits });
    } catch (error) {
      throw new Error([...notes, api.stored].map((value) => JSON.stringify(value, terse)).join("\n"), { cause: error });
    }
  };
  test(name, () => fc.assert(fc.asyncProperty(fc.gen(), run), runs(200)));
}

async function expectSettled({ core }, config: unknown): Promise<void> {
  const before = core.state;
  await core.refresh();
  if (!equal(core.root.type, before, core.state)) expect(core.state).toEqual(before);
  expect((await core.plan(core.config(config))).action).toBe("no-op");
}

/** A default that state does not hold forces no replacement when the element around it goes. */
const replacesInsideDefault = (shape) =>
  shape.presence === "default" && partsOf(shape).some((part) => holds(part, ({ replace }) => replace));

property("every edit reaches the API, and a second plan is empty", async (scene) => {
  const { dice, shape, api, core, note } = scene;
  let { config } = scene;
  await expectSettled(scene, config);
  for (let round = 0; round < 3; round++) {
    const before = config;
    config = edited(dice, shape, config);
    const action = await core.apply(note(dice.chance(30) ? withUnknowns(dice, shape, config) : config));
    expect(meaning(shape, api.stored)).toBe(meaning(shape, config));
    const mustReplace = String(replacing(shape, before)) !== String(replacing(shape, config));
    if (mustReplace && !holds(shape, replacesInsideDefault)) expect(action).toBe("replace");
    await expectSettled(scene, config);
  }
});

property("every outside change is undone, or the plan says that it stays", async (scene) => {
  const { dice, shape, api, core, config, note } = scene;
  const intruder = new Core(api.resource("thing"));
  intruder.state = intruder.config({ id: core.state.get("id") });
  await intruder.refresh();
  await intruder.apply(note(edited(dice, shape, config)));

  await core.refresh();
  core.warnings = [];
  await core.apply(config);
  if (!core.warnings.some(({ summary }) => summary.endsWith("outside Terraform stays"))) {
    expect(meaning(shape, api.stored, { blurred: true })).toBe(meaning(shape, config, { blurred: true }));
  }
  await expectSettled(scene, config);
});

property("an update that the API ignores never passes in silence", async (scene) => {
  const { dice, shape, core, config: before, note, handlers, habits } = scene;
  const after = note(edited(dice, shape, before));
  const config = core.config(after);
  const { plan, action } = await core.plan(config);
  // APIs do not tell null from empty, in JSON text either.
  const inOrder = (value) => meaning(shape, value, { blurred: true }).replaceAll("[]", "");
  // Where the API has an order of its own, nothing shows whether it has taken a new one.
  const said = (value) => (habits.reverses ? [...inOrder(value)].sort().join("") : inOrder(value));
  const isRealEdit = said(before) !== said(after);
  if (action !== "update" || !isRealEdit) return;

  handlers.update = handlers.read;
  const { result, diagnostics } = await core.attempt(applyResource, { prior: core.state, plan, config });
  if (diagnostics.length > 0) return;

  // A result may leave out a nested member, which is then taken to be as planned. Only the next read can tell.
  core.keep(result);
  await core.refresh();
  expect((await core.plan(config)).action).not.toBe("no-op");
});

property("an imported object settles", async (scene) => {
  const { core, config, api, shape } = scene;
  core.forget();
  core.state = core.config({ id: core.state.get("id") });
  await core.refresh();
  await core.apply(config);
  expect(meaning(shape, api.stored, { blurred: true })).toBe(meaning(shape, config, { blurred: true }));
  await expectSettled(scene, config);
});
