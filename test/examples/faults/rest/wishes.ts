import type { Dice } from "../dice.ts";

/** The arguments of each resource, by its address. */
export type Wishes = Record<string, Record<string, string>>;

const TYPES = ["acme_server", "acme_bucket", "acme_rule", "acme_member"];
const LABELS = ["a", "b", "c"];

/** The names of the objects that other people have in each collection. */
export const TAKEN_NAMES = LABELS.map((label) => `theirs-${label}`);

/** For each type, the arguments that keep a command to its resources. */
export const TARGETS = TYPES.map((type) => LABELS.map((label) => `-target=${type}.${label}`).join(" "));

/**
 * From round to round, resources come, go, change and are replaced.
 * With `clashes`, some ask for a name that somebody else has, and must be refused.
 */
export function wish(dice: Dice, round: number, { clashes }): Wishes {
  const zone = () => (dice.oneIn(4) ? "south" : "north");
  const name = (label) => (clashes && dice.oneIn(3) ? `theirs-${label}` : `${label}-${zone()}`);
  const argumentsByType = {
    acme_server: () => ({ zone: zone() }),
    acme_bucket: (label) => ({ name: name(label) }),
    acme_rule: () => ({ zone: zone() }),
    acme_member: (label) => ({ team: "web", name: name(label) }),
  };

  const wishes: Wishes = {};
  for (const [type, argumentsOf] of Object.entries(argumentsByType)) {
    for (const label of LABELS) {
      if (dice.oneIn(5)) continue;
      const block = `${type}.${label}`;
      wishes[block] = { ...argumentsOf(label), block, note: `round ${round}` };
    }
  }
  return wishes;
}

/** In Terraform's JSON syntax. */
export function configOf(wishes: Wishes, endpoint: string): string {
  const resource = Object.entries(wishes).map(([address, values]) => {
    const [type, label] = address.split(".");
    return { [type]: { [label]: values } };
  });
  return JSON.stringify({ provider: { acme: { endpoint } }, resource });
}
