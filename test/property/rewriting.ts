import type { Api } from "./api.ts";
import type { Dice } from "./dice.ts";
import { holds, partsOf, type Shape } from "./shapes.ts";
import { mapParts } from "./values.ts";

const SUFFIX = ".shop.test";

/** Each keeps different texts different, and leaves its own results as they are. */
const TEXT_HABITS = {
  none: (text: string) => text,
  lower: (text: string) => text.toLowerCase(),
  completed: (text: string) => (text.endsWith(SUFFIX) ? text : text + SUFFIX),
  prefixed: (text: string) => (text.startsWith("urn:") ? text : `urn:${text.toLowerCase()}`),
};

export interface Habits {
  text: keyof typeof TEXT_HABITS;
  /** It adds a member to each free-form object, and an entry to each map of texts. */
  adds: boolean;
  /** It gives lists back to front. */
  reverses: boolean;
}

export const randomHabits = (dice: Dice): Habits => ({
  text: dice.pick(["none", "lower", "completed", "prefixed"]),
  adds: dice.chance(50),
  reverses: dice.chance(30),
});

function rewrittenData(habits: Habits, data: unknown): unknown {
  if (typeof data === "string") return TEXT_HABITS[habits.text](data);
  if (Array.isArray(data)) return data.map((item) => rewrittenData(habits, item));
  if (typeof data !== "object" || data === null) return data;
  const members = Object.entries(data).map(([key, item]) => [key, rewrittenData(habits, item)]);
  return { ...Object.fromEntries(members), ...(habits.adds && { retries: 3 }) };
}

const isAllComputed = (shape: Shape): boolean =>
  shape.kind === "object" && partsOf(shape).every(({ presence }) => presence === "computed" || presence === "either");

function rewritten(habits: Habits, shape: Shape, value: unknown): unknown {
  if (value == null || value === "" || shape.presence === "computed" || shape.unreadable) return value;
  if (shape.kind === "json") return JSON.stringify(rewrittenData(habits, JSON.parse(value)));
  if (shape.kind === "string" || shape.kind === "dynamic") return rewrittenData(habits, value);

  // A value that the API may choose is sent back to it, and would be turned round twice.
  // Elements that differ only in an object that nobody configures cannot be told apart once they have moved.
  const keepsOrder = shape.presence === "either" || (shape.element && holds(shape, isAllComputed));
  const inside = keepsOrder ? { ...habits, reverses: false } : habits;
  const parts = mapParts(shape, value, (part, item) => rewritten(inside, part, item));
  if (shape.kind === "list" && inside.reverses) return parts.toReversed();
  const isTextMap = shape.kind === "map" && shape.element.kind === "string" && Object.keys(parts).length > 0;
  return isTextMap && habits.adds ? { ...parts, system: "on" } : parts;
}

/** The API's resource, with `rewrites`. The API still stores what it is sent, but shows it in a form of its own. */
export function rewritingResource(api: Api, name: string, habits: Habits) {
  const plain = api.resource(name);
  const showing = (handler) => handler && ((context) => rewritten(habits, api.shape, handler(context)));
  return {
    ...plain,
    rewrites: "anything",
    create: showing(plain.create),
    read: showing(plain.read),
    update: showing(plain.update),
  };
}
