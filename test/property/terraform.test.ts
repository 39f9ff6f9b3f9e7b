import { expect, test } from "bun:test";
import fc from "fast-check";
import { Workspace } from "terrabun/testing";
import { cli, has } from "../support/cli.ts";
import { Api } from "./api.ts";
import { random } from "./core.ts";
import { Dice, runs } from "./dice.ts";
import { Hcl } from "./hcl.ts";
import { meaning } from "./meaning.ts";
import { randomHabits, rewritingResource } from "./rewriting.ts";
import { holds, partsOf, randomSchema, withHistory } from "./shapes.ts";
import { edited, randomValue, respelled, withUnknowns } from "./values.ts";

const RESOURCES = 40;

function impatient(shape) {
  shape.patient = false;
  partsOf(shape).forEach(impatient);
}

/** Terraform crashes on a new element that has a computed dynamic value: see computed-dynamic.test.ts. */
const computedDynamic = (part) =>
  ["computed", "either", "default"].includes(part.presence) && holds(part, ({ kind }) => kind === "dynamic");
const growsBadly = (part) => part.element && !part.block && holds(part.element, computedDynamic);

/** 1.5 crashes as it reads labelled blocks, if one sets an attribute that holds objects and another does not. */
const isObjectAttribute = (part) =>
  Object.values(part.members ?? {}).some((member) => !member.block && holds(member, ({ members }) => members));
const oldMapFault = (part) =>
  cli.satisfies({ terraform: "<1.6" }) && part.kind === "map" && part.block && holds(part.element, isObjectAttribute);

function safeSchema(dice, protocol) {
  const shape = randomSchema(dice, protocol, !has("write-only attributes"));
  return holds(shape, (part) => growsBadly(part) || oldMapFault(part)) ? safeSchema(dice, protocol) : shape;
}

// This checks the other properties' reading of Terraform's rules against Terraform itself.
test.each([5, 6] as const)("random schemas apply, change and settle under protocol %d", async (protocol) => {
  const run = async (draw: fc.GeneratorValue): Promise<void> => {
    const dice = new Dice(draw);
    const things = Array.from({ length: RESOURCES }, (_, index) => {
      const shape = safeSchema(dice, protocol);
      // One that stops the apply would stop the others' too.
      if (index % 2 === 1) impatient(withHistory(dice, shape));
      // Terraform calls resources in no fixed order, so each has dice of its own.
      const own = new Dice(fc.sample(fc.gen(), { seed: dice.below(1e9), numRuns: 1, unbiased: true })[0]);
      const api = new Api(own, shape, !dice.chance(15));
      const name = `r${index}`;
      const resource = index % 4 === 2 ? rewritingResource(api, name, randomHabits(own)) : api.resource(name);
      return { name, shape, api, resource, config: randomValue(dice, shape) };
    });
    const provider = random.module(things.map(({ resource }) => random.resource(resource)));
    await using workspace = await Workspace.create({ provider, protocol });
    const write = (revision: number, vary: (shape, config) => unknown): Promise<void> => {
      const hcl = new Hcl(revision);
      for (const { name, shape, config } of things) hcl.resource(`rand_${name}`, shape, vary(shape, config));
      return workspace.write(String(hcl));
    };

    for (const revision of [0, 1, 2]) {
      await write(revision, (shape, config) => (dice.chance(40) ? withUnknowns(dice, shape, config) : config));
      await workspace.apply();
      for (const { shape, api, config } of things) expect(meaning(shape, api.stored)).toBe(meaning(shape, config));

      await write(revision, (shape, config) => (dice.chance(50) ? respelled(dice, shape, config, false) : config));
      const { actions } = await workspace.plan();
      expect(Object.keys(actions).filter((address) => address.startsWith("rand_"))).toEqual([]);
      for (const thing of things) thing.config = edited(dice, thing.shape, thing.config);
    }
  };
  await fc.assert(fc.asyncProperty(fc.gen(), run), runs(1));
});
