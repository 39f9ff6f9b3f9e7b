/**
 * Terraform computes with 512 bits, but sends a fraction that fits a double as one, and reads that back with 53. It
 * then compares the two by their shortest digits, which differ: 5000000000 / 2^30 is 4.656612873077392578125 before and
 * 4.656612873077393 after. Only the short form is the same after each trip through a plan or a state.
 */
import { Decimal, isWhole, type Numeric, nearestDouble, parseNumber, toNumeric } from "./number.ts";
import { mapChildren, Typed, type Value } from "./value.ts";

/** A double with more bits in use than this is taken for a rounded result, such as `pow(2, 0.5)`, not a quotient. */
const EXACT_BITS = 48n;

/** Every digit of a fractional double, and whether it leaves bits to spare. */
function expand(fraction: number): { exact: Numeric; spare: boolean } {
  let [scaled, places] = [fraction, 0];
  while (!Number.isInteger(scaled)) [scaled, places] = [scaled * 2, places + 1];
  const digits = String(BigInt(Math.abs(scaled)) * 5n ** BigInt(places)).padStart(places + 1, "0");
  const text = `${fraction < 0 ? "-" : ""}${digits.slice(0, -places)}.${digits.slice(-places)}`;
  return { exact: parseNumber(text), spare: BigInt(Math.abs(scaled)) >> EXACT_BITS === 0n };
}

/** The short form of a fraction that is exactly a double. Any other number comes back as it is. */
export function shortForm(value: Numeric): Numeric {
  if (!(value instanceof Decimal) || isWhole(value)) return value;
  const double = nearestDouble(value);
  const fraction = Number.isFinite(double) && !Number.isInteger(double);
  return fraction && String(expand(double).exact) === value.text ? double : value;
}

export function withShortForms(value: Value): Value {
  if (value instanceof Typed) return new Typed(value.type, withShortForms(value.value));
  return value instanceof Decimal ? shortForm(value) : mapChildren(value, withShortForms);
}

/** Reads the numbers of one request, and remembers those that Terraform has made ambiguous. */
export class Floats {
  /** Whether any came in a form that does not say all of what Terraform will compare an answer with. */
  ambiguous = false;
  readonly #exact = new Map<number, Decimal>();

  /** A short form that comes after its exact number, as in a plan read after its configuration, is that number. */
  read(sent: number | bigint | string): Numeric {
    const value = typeof sent === "string" ? parseNumber(sent) : toNumeric(sent);
    if (value instanceof Decimal) {
      // `pow(10, 30)` is a double, and comes as the shortest digits for it.
      const double = nearestDouble(value);
      const spellings = Number.isInteger(double) ? [String(toNumeric(double)), String(BigInt(double))] : [];
      this.ambiguous ||= spellings.includes(value.text);
      return value;
    }
    if (typeof sent !== "number" || Number.isInteger(value) || !Number.isFinite(value)) {
      return this.#exact.get(value) ?? value;
    }
    const { exact, spare } = expand(value);
    if (!(exact instanceof Decimal)) return value;
    this.ambiguous = true;
    if (spare) this.#exact.set(value, exact);
    return spare ? exact : value;
  }
}
