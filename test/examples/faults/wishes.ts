import type { Dice } from "./dice.ts";

export interface Wishes {
  readonly cafe_order: Record<string, { customer: string; note: string | null; items: object[] }>;
  readonly cafe_barista: Record<
    string,
    { login: string; role: string; password_wo: string; password_wo_version: number }
  >;
  readonly cafe_temp: Record<string, { login: string; role: string | null; password: string }>;
}

const DRINKS = ["cappuccino", "espresso", "latte", "tea"];

/** A configuration in Terraform's JSON syntax. From round to round, its resources come, go, change and are replaced. */
export function wish(dice: Dice, round: number): Wishes {
  const some = <T>(names: string[], make: (name: string) => T): Record<string, T> =>
    Object.fromEntries(names.filter((_, index) => index === 0 || !dice.oneIn(4)).map((name) => [name, make(name)]));
  return {
    cafe_order: some(["a", "b", "c", "d"], (name) => ({
      customer: `${name}${dice.below(2)}`,
      note: dice.oneIn(2) ? null : `note ${round}`,
      items: dice
        .shuffled(DRINKS)
        .slice(dice.below(DRINKS.length))
        .map((drink) => ({ drink, quantity: 1 + dice.below(3) })),
    })),
    cafe_barista: some(["x", "y"], (name) => ({
      login: `${name}${dice.below(2)}`,
      role: dice.oneIn(2) ? "manager" : "barista",
      password_wo: `password-${name}-${round}`,
      password_wo_version: round,
    })),
    cafe_temp: some(["t", "u"], (name) => ({
      login: `${name}${dice.oneIn(4) ? 1 : 0}`,
      role: dice.oneIn(2) ? "manager" : null,
      password: `password-${name}-${round}`,
    })),
  };
}
