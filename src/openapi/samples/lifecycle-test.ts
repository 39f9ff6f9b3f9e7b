/** A resource's test, which runs against the real API. */
import { type Field, isNumeric } from "../attributes/field.ts";
import type { Resource } from "../infer/model.ts";
import { literal, member, object, propertyName, text, variableFor } from "../write/code.ts";
import { variableOf } from "../write/connection.ts";
import { keyFields, pathOf } from "../write/definitions.ts";
import { type Entries, firstSample, type Sample, secondSample } from "./sample.ts";

export function lifecycleTest(provider: string, resource: Resource): string {
  const inputs = new Set<string>();
  const input = ({ name, type }: Field): string => {
    const variable = variableOf(provider, `test_${name}`);
    inputs.add(variable);
    const code = `input(${text(variable)})`;
    return "element" in type
      ? `JSON.parse(${code})`
      : isNumeric(type)
        ? `Number(${code})`
        : type.kind === "bool"
          ? `${code} === "true"`
          : code;
  };
  const members = (entries: Entries): string =>
    object(...entries.map(([{ key }, value]) => `${propertyName(key)}: ${expression(value)}`));
  const expression = (sample: Sample): string => {
    switch (sample.kind) {
      case "data":
        return literal(sample.data);
      case "json":
        return `JSON.stringify(${literal(sample.data)})`;
      case "list":
        return `[${sample.items.map(expression).join(", ")}]`;
      case "map":
        return object(...sample.entries.map(([key, value]) => `${propertyName(key)}: ${expression(value)}`));
      case "object":
        return members(sample.entries);
      case "input":
        return sample.data === undefined ? input(sample.field) : literal(sample.data);
    }
  };

  // No example can name a parent that exists.
  const parents = resource.keys.filter((key) => !resource.ownKeys.includes(key));
  const first: Entries = firstSample(resource).map(([field, sample]) => [
    field,
    parents.includes(field.key) ? { kind: "input", field, data: undefined } : sample,
  ]);
  const samples = [first, secondSample(resource, first)].flatMap((entries) => (entries ? members(entries) : []));
  const keys = keyFields(resource).map(({ key }) => member("state", key));
  const optional = first.filter(([{ presence }]) => presence !== "required").map(([{ key }]) => key);
  const options = [
    "module",
    `samples: [${samples.join(", ")}]`,
    optional.includes("name") && 'keep: ["name"]',
    keys.length !== 1 && `importId: ${keys.length > 0 ? `(state) => [${keys.join(", ")}].join("/")` : '() => "only"'}`,
    !resource.delete && "checkDestroy() {}",
  ];
  // What cannot be deleted cannot be put back either.
  const consent = resource.delete ? [] : [variableOf(provider, "test_lasting_changes")];
  const variable = variableFor(resource.name);
  return `import { test } from "bun:test";
import { checkLifecycle } from "terrabun/testing";
import { ${variable} } from ${text(`../src/generated/${pathOf(resource)}`)};
import module from "../src/index.ts";
import { ${inputs.size > 0 ? "input, " : ""}isSet } from "./live.ts";

test.if(isSet(${[...inputs, ...consent].map(text).join(", ")}))(${text(`${provider}_${resource.name} has a clean lifecycle`)}, async () => {
await checkLifecycle(${variable}, {\n${options.filter(Boolean).join(",\n")}});
});
`;
}
