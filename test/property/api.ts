import type { Dice } from "./dice.ts";
import { type Shape, schemaOf } from "./shapes.ts";
import { mapParts, randomValue } from "./values.ts";

/** An API for any schema, with the habits of real ones. It holds one object. */
export class Api {
  stored: unknown = null;
  #serial = 0;

  constructor(
    readonly dice: Dice,
    readonly shape: Shape,
    readonly updates = true,
  ) {}

  /** The options of a resource that passes everything through untouched. */
  resource(name: string) {
    const write = ({ plan }) => {
      this.stored = this.#store(this.shape, plan, false);
      return this.#reply(this.shape, this.stored);
    };
    return {
      name,
      schema: schemaOf(this.shape),
      omits: this.shape.omits,
      create: write,
      read: () => this.#reply(this.shape, this.stored),
      ...(this.updates && { update: write }),
      delete() {},
    };
  }

  /** Normalises what it is sent, and chooses whatever is left to it. */
  #store(shape: Shape, given: unknown, caseless: boolean): unknown {
    if (shape.writeOnly) return null;
    const value = given === undefined ? this.#choose(shape) : given;
    if (value === null) return null;
    const folds = caseless || Boolean(shape.caseless);
    if (shape.kind === "string") return folds ? value.toLowerCase() : value;
    if (shape.kind === "json") return JSON.stringify(JSON.parse(value));
    const names = shape.kind === "object" ? Object.keys(shape.members) : undefined;
    const whole = names ? Object.fromEntries(names.map((name) => [name, value[name]])) : value;
    return mapParts(shape, whole, (part, item, name) => {
      // An outer predicate does not look at computed values, and is not asked about keys.
      const inherits = part.presence !== "computed" && (name !== "k" || shape.caseless);
      return this.#store(part, item, folds && inherits);
    });
  }

  #choose(shape: Shape): unknown {
    if (shape.kind === "string") return `chosen-${this.#serial++}`;
    const open = (part: Shape, item: unknown): unknown => {
      if (item !== null) return mapParts(part, item, open);
      if (part.presence === "default") return mapParts(part, part.fallback, open);
      return part.presence === "computed" || part.presence === "either" ? undefined : null;
    };
    return open(shape, randomValue(this.dice, shape));
  }

  #omits({ kind, presence, fallback }: Shape, value: unknown): boolean {
    if (!["bool", "int", "number"].includes(kind)) return false;
    if (this.shape.omits === "defaults") return presence === "default" && value === fallback;
    return this.shape.omits === "zeros" && (value === false || value === 0);
  }

  /** Reorders what has no order, blurs null and empty, and drops what is null. */
  #reply(shape: Shape, value: unknown, member = false): unknown {
    const { dice } = this;
    const empty = shape.kind === "string" ? "" : shape.kind === "map" ? {} : shape.element && [];
    if (shape.unreadable) return dice.pick([undefined, null, "********"]);
    if (member && this.#omits(shape, value)) return undefined;
    if (member && value === null) return dice.pick([null, undefined, empty]);
    // Where a default would stand in for it, an API that drops an empty value says something else.
    const droppable = shape.presence === "optional" || (shape.element && shape.presence !== "default");
    if (member && droppable && Bun.deepEquals(value, empty)) return dice.pick([value, null, undefined]);
    const parts = mapParts(shape, value, (part, item) => this.#reply(part, item, shape.kind === "object"));
    return parts && (shape.kind === "set" || shape.key) ? dice.shuffle(parts) : parts;
  }
}
