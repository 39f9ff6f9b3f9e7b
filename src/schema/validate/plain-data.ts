import type { Path } from "../../values/path.ts";
import { fromPlain } from "../convert/from-plain.ts";
import { pathInKeys } from "../convert/paths.ts";
import { fillAbsent } from "../convert/unset-and-empty.ts";
import { specOf } from "../define/builder.ts";
import type { AnyBuilder, Schema } from "../define/infer.ts";
import { resolveSchema } from "../define/resolve.ts";
import { t } from "../define/t.ts";
import { type Problem, Validation } from "./validation.ts";

/**
 * Checks plain data against a schema or one builder, as Terraform's validation would check a configuration.
 * It resolves to every problem found; with none, the value is valid.
 *
 * @example
 * const problems = await validate({ port: t.int().check(rules.range({ min: 1 })) }, { port: 0 });
 * // [{ severity: "error", path: ["port"], message: "Must be at least 1. It is 0." }]
 */
export async function validate(schema: Schema | AnyBuilder, value: unknown): Promise<Problem[]> {
  const root = resolveSchema({ value: specOf(schema) ? schema : t.object(schema as Schema) }, "input", "validate");
  const validation = new Validation();
  const report = (path: Path, problem: string): void => {
    const message = `${problem.replace(/^./, (first) => first.toUpperCase())}.`;
    validation.problems.push({ severity: "error", path, message });
  };
  validation.value(
    root,
    fillAbsent(root, fromPlain(root, { value }, { allowUnknown: true, closed: true, report })),
    [],
  );
  await Promise.all(validation.pending);
  return validation.problems.map(({ severity, path, is, message }) => ({
    severity,
    path: pathInKeys(root, path).slice(1),
    message: is === "deprecated" ? `Deprecated: ${message}` : message,
  }));
}
