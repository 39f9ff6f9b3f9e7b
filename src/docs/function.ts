import type { FunctionDefinition } from "../provider/kinds.ts";
import type { Attribute } from "../schema/define/attribute.ts";
import { codeSpan } from "../schema/validate/rules.ts";
import type { Type } from "../values/type.ts";
import { codeBlock, item, paragraphs, section } from "./markdown.ts";
import { describeAttribute, nestedSections } from "./schema.ts";

/** A type as a `variable` block would spell it. The members of objects are listed further down the page. */
function constraint(type: Type): string {
  if ("element" in type) return `${type.kind}(${constraint(type.element)})`;
  return type.kind === "dynamic" ? "any" : type.kind;
}

/** A function's signature, arguments and result. */
export function functionText({ name, provider, block, variadic, result }: FunctionDefinition): string {
  const parameters = Array.from(block.root.members, ([parameter, attribute]): [string, Attribute] =>
    parameter === variadic ? [`${parameter}...`, attribute.element ?? attribute] : [parameter, attribute],
  );
  const returned = result.root.members.get("result") ?? result.root;
  const list = parameters.map(([parameter, { type }]) => `${parameter} ${constraint(type)}`).join(", ");
  const items = parameters.map(([parameter, attribute]) =>
    item(`${codeSpan(parameter)} ${describeAttribute(attribute, "argument")}`),
  );
  return paragraphs(
    section(
      "## Signature",
      codeBlock("text", `provider::${provider.typePrefix}::${name}(${list}) ${constraint(returned.type)}`),
    ),
    section("## Arguments", items.join("\n"), nestedSections(block.root, "argument")),
    section("## Result", describeAttribute(returned, "returned"), nestedSections(result.root, "returned")),
  );
}
