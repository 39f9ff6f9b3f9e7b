import type { Attribute } from "../schema/attribute.ts";
import { concreteType } from "../values/dynamic.ts";
import { ValueError } from "../values/path.ts";
import { holdsDynamic } from "../values/type.ts";
import type { Value } from "../values/value.ts";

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
