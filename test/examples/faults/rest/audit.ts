/** What must hold after every command, whatever went wrong in it. */
import assert from "node:assert/strict";
import type { Outcome, State } from "terrabun/testing";
import type { Wishes } from "./wishes.ts";
import type { World } from "./world.ts";

/** An error that only says "it failed" leaves users to think that nothing was made. */
const SAYS_IT_MAY_EXIST = /may (still )?exist|may have been (made|carried out|done)|has probably been made/;

/** The API's `name` is the name that users chose, or else the id. */
const nameIn = (values): unknown => values.name ?? values.id;

const isTracked = (state: State, object): boolean =>
  nameIn(state.resources[object.block]?.values ?? {}) === object.name;

export function assertTheirsUntouched({ api, theirs }: World, state: State): void {
  for (const [path, object] of theirs) {
    assert.deepEqual(api.objects.get(path), object, `Somebody else's ${path} was changed or deleted.`);
  }
  for (const [address, { values }] of Object.entries(state.resources)) {
    assert.doesNotMatch(String(nameIn(values)), /^theirs/, `${address} has taken over somebody else's object.`);
  }
}

/** Whether a diagnostic holds the object's type, and its id or name. */
function names({ detail = "" }, { block, name }): boolean {
  const [type] = block.split(".");
  return detail.includes(`${type} with`) && detail.includes(`"${name}"`);
}

/**
 * Gives the paths of the objects that Terraform has made and state lacks. The command must have warned of each.
 * `idsBefore` are those of its objects before the command, all of which were in state.
 */
export function strays(world: World, idsBefore: unknown[], after: State, { errors, warnings }: Outcome): string[] {
  const cautions = [...errors, ...warnings].filter(({ summary, detail }) =>
    SAYS_IT_MAY_EXIST.test(`${summary}: ${detail}`),
  );
  const untracked = world.ours.filter(([, object]) => !isTracked(after, object));
  for (const [path, object] of untracked) {
    const wasTracked = idsBefore.includes(object.id);
    // The id of a new object may never have reached the provider. Then its resource's address has to do.
    const isWarnedOf = cautions.some((said) => names(said, object) || (!wasTracked && said.address === object.block));
    const fate = wasTracked ? "dropped from state" : "made, but left out of state";
    assert.ok(isWarnedOf, `${path} of ${object.block} was ${fate}, and no warning names it.`);
  }
  return untracked.map(([path]) => path);
}

/** The addresses of the entries that an error names, and asks users to take out of state. */
export function toForget(state: State, { errors }: Outcome): string[] {
  const requests = errors.filter(({ detail }) => detail?.includes("`terraform state rm`"));
  const isNamed = (block, values) => requests.some((said) => names(said, { block, name: nameIn(values) }));
  return Object.keys(state.resources).filter((block) => isNamed(block, state.get(block)));
}

/** After a command that succeeded, both the API and state have what was asked for. */
export function assertFulfilled(world: World, state: State, wishes: Wishes): void {
  assert.deepEqual(Object.keys(state.resources).sort(), Object.keys(wishes).sort());
  assert.deepEqual(world.ours.map(([, { block }]) => block).sort(), Object.keys(wishes).sort());
  for (const [, object] of world.ours) {
    // The team is only in the object's path.
    const { team: _, ...wanted } = wishes[object.block];
    assert.partialDeepStrictEqual(object, wanted);
    assert.partialDeepStrictEqual(state.get(object.block), wanted);
  }
}
