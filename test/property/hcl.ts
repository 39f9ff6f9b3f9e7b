import { partsOf, type Shape } from "./shapes.ts";
import { Later } from "./values.ts";

/** Writes configurations as HCL. What is to be unknown comes out of a `terraform_data` that is made anew. */
export class Hcl {
  readonly #blocks: string[] = [];

  constructor(readonly revision: number) {}

  resource(type: string, shape: Shape, value: unknown): void {
    const body = this.#body(shape, value);
    this.#blocks.push(`resource "${type}" "it" {\n${body}}`);
  }

  toString(): string {
    return this.#blocks.join("\n");
  }

  #body({ members }: Shape, value: unknown): string {
    const lines = Object.entries(value).map(([name, item]) => {
      const shape = members[name];
      if (item === null) return "";
      if (!shape.block) return `${name} = ${this.#expression(shape, item)}\n`;
      if (!shape.element) return `${name} {\n${this.#body(shape, item)}}\n`;
      const label = (key: string) => (shape.kind === "map" ? `"${key}"` : "");
      const blocks = Object.entries(item).map(
        ([key, one]) => `${name} ${label(key)} {\n${this.#body(shape.element, one)}}\n`,
      );
      return blocks.join("");
    });
    return lines.join("");
  }

  /** `whole` spells out null members, which Terraform needs in some attributes that the provider may fill in. */
  #expression(shape: Shape, value: unknown, inWhole = false): string {
    const whole = inWhole || shape.presence === "default" || shape.presence === "either";
    if (value instanceof Later) {
      const name = `later_${this.revision}_${this.#blocks.length}`;
      this.#blocks.push(
        `resource "terraform_data" "${name}" { input = ${this.#expression(shape, value.value, whole)} }`,
      );
      return `terraform_data.${name}.output`;
    }
    if (value === null || partsOf(shape).length === 0) return JSON.stringify(value);
    const part = (key: string | number) =>
      this.#expression(shape.element ?? shape.members[key], value[key] ?? null, whole);
    if (Array.isArray(value)) return `[${value.map((_, index) => part(index))}]`;
    const keys = Object.keys(shape.members ?? value).filter((key) => whole || value[key] != null);
    return `{${keys.map((key) => `${key} = ${part(key)}`)}}`;
  }
}
