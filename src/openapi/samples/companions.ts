/** The examples and tests that go with generated code. They are written once, and are then the author's. */
import { quote } from "../../schema/convert/to-hcl.ts";
import type { Lookup, Resource } from "../infer/model.ts";
import type { Inferred } from "../infer/provider.ts";
import { fileFor, formatted } from "../write/code.ts";
import { keyFields } from "../write/definitions.ts";
import { exampleOf } from "./hcl.ts";
import { lifecycleTest } from "./lifecycle-test.ts";
import { firstSample, sampleOf } from "./sample.ts";

function lookupExample(type: string, thing: Lookup | Resource): string {
  const entries = keyFields(thing).map((field) => [field, sampleOf(field)] as const);
  return exampleOf(`data ${quote(type)} "example"`, entries, `existing_${thing.name}`);
}

/** Names are letters, digits and underscores, so nothing here can end the shell's quotes. */
function importExample(type: string, resource: Resource): string {
  const id = keyFields(resource).map(({ name }) => `<${name}>`);
  return `terraform import ${type}.example '${id.join("/") || "only"}'\n`;
}

/** By their paths in the project. */
export async function companionsOf({ name: provider, resources, lookups }: Inferred): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  for (const thing of [...resources, ...lookups]) {
    const type = `${provider}_${thing.name}`;
    files.set(`examples/data-sources/${type}/data-source.tf`, lookupExample(type, thing));
  }
  for (const resource of resources) {
    const type = `${provider}_${resource.name}`;
    const test = `test/${fileFor(resource.name)}.test.ts`;
    files.set(
      `examples/resources/${type}/resource.tf`,
      exampleOf(`resource ${quote(type)} "example"`, firstSample(resource), resource.name),
    );
    files.set(`examples/resources/${type}/import.sh`, importExample(type, resource));
    files.set(test, await formatted(test, lifecycleTest(provider, resource)));
  }
  return files;
}
