import { concreteType, recast } from "../../values/dynamic.ts";
import { ValueError } from "../../values/path.ts";
import { DYNAMIC, holdsDynamic } from "../../values/type.ts";
import { Typed, type Value } from "../../values/value.ts";
import type { Attribute } from "../define/attribute.ts";

/** What is wrong, if the dynamic values in a collection's elements differ in type. That would crash Terraform. */
export function mixesTypes({ element, type }: Attribute, value: Value): string | undefined {
  try {
    if (element && holdsDynamic(type)) concreteType(type, value);
    return undefined;
  } catch (error) {
    if (error instanceof ValueError) return error.problem;
    throw error;
  }
}

/** Plain data has lost the type that a dynamic value came with. This gives it back, if the data still fits. */
export function retyped(found: Value, base: Value): Value {
  if (!(found instanceof Typed && base instanceof Typed)) return found;
  try {
    return new Typed(base.type, recast(base.type, DYNAMIC, found));
  } catch (error) {
    if (error instanceof ValueError) return found;
    throw error;
  }
}
