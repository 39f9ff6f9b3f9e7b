/** The files of a new project that lead to the generated code. They are the author's from the start. */
import { quote } from "../../schema/convert/to-hcl.ts";
import { opening } from "../attributes/prose.ts";
import type { Inferred } from "../infer/provider.ts";
import { assignments } from "../samples/hcl.ts";
import { formatted, literal, text, variableFor } from "../write/code.ts";
import { credentialsOf, variableOf } from "../write/connection.ts";
import { pathOf } from "../write/definitions.ts";

export const providerFile = (address: string, title?: string): string => `import { defineProvider } from "terrabun";
import { connect, settings } from "./generated/connection.ts";

export const provider = defineProvider({
  address: ${text(address)},
  description: ${text(`Works with ${opening(title)?.replace(/\s+/g, " ").replace(/\.$/, "") ?? "the API"}.`)},
  schema: settings,
  configure: ({ config }) => connect(config),
});
`;

export function indexFile(resources: Inferred["resources"] = []): string {
  const shown = resources.flatMap((resource) => {
    const field = resource.fields.find(
      ({ key, type, presence }) => /^(?:name|title)$/.test(key) && type.kind === "string" && presence !== "computed",
    );
    return field ? [{ resource, key: field.key }] : [];
  });
  const hint = shown.slice(0, 1).map(
    ({ resource, key }) => `
// To change a generated resource, list a refinement of it below:
//
//   import { ${variableFor(resource.name)} } from "./generated/${pathOf(resource)}";
//
//   provider.refine(${variableFor(resource.name)}, {
//     schema: ({ ${key} }) => ({ ${key}: ${key}.equivalent((a, b) => a.toLowerCase() === b.toLowerCase()) }),
//   })`,
  );
  return `import { generated } from "./generated/index.ts";
import { provider } from "./provider.ts";
${hint.join("")}
export default provider.module([...generated]);
`;
}

function liveFile({ name, connection }: Inferred): string {
  const endpoint = variableOf(name, "endpoint");
  const ways = credentialsOf(connection).map((keys) => keys.map((key) => variableOf(name, key)));
  const options = ways.length > 0 && (connection.required || connection.servers.length > 0) ? ways : [[]];
  const needs = options.map((way) => (way.length > 0 && connection.servers.length > 0 ? way : [endpoint, ...way]));
  return `/** The lifecycle tests make and delete real objects, so they run only when all of one of these are set. */
const CREDENTIALS = ${literal(needs)};

export const input = (name: string): string => process.env[name] ?? "";

/** Whether there are credentials, and a value for each of these variables. */
export const isSet = (...names: string[]): boolean => CREDENTIALS.some((way) => [...way, ...names].every(input));
`;
}

const EXAMPLES_TEST = `import { expect, test } from "bun:test";
import { Workspace } from "terrabun/testing";
import provider from "../src/index.ts";

test("Terraform finds every example valid", async () => {
  await using workspace = await Workspace.create({ provider });
  const root = \`\${import.meta.dir}/..\`;
  for (const path of new Bun.Glob("examples/{resources,data-sources}/*/{resource,data-source}.tf").scanSync(root)) {
    await workspace.write({ [path.replace(/[\\\\/]/g, ".")]: await Bun.file(\`\${root}/\${path}\`).text() });
  }
  expect((await workspace.validate({ allowErrors: true })).errors).toEqual([]);
});
`;

/** The provider's block, for after the \`terraform\` block. */
export function providerBlock({ name, connection }: Inferred): string {
  const ways = credentialsOf(connection).map((keys) => keys.map((key) => variableOf(name, key)).join(" and "));
  const endpoint = connection.servers.length > 0 ? [] : [["endpoint", quote("https://api.example.com")] as const];
  return `${ways.length > 0 ? `# Credentials come from ${ways.join(", or ")}.\n` : ""}provider ${quote(name)} ${assignments(endpoint)}\n`;
}

export const readmeOpening = (name: string): string => `# terraform-provider-${name}

A Terraform and OpenTofu provider, generated from an OpenAPI document with terrabun. You need Node 20 or later, and
Terraform or OpenTofu on your PATH. Bun is installed with the other dependencies.

\`\`\`sh
npm install
npm test                                # validates the examples; with credentials set, also tries the real API
npx terrabun dev -- -chdir=try apply    # run Terraform against the source
npm run generate                        # write src/generated/ again, after a change to the document or the settings
npm run docs                            # write docs/ again, after a change to a schema or an example
npm run build                           # compile dist/terraform-provider-${name}
\`\`\`

| Path | Holds |
|---|---|
| \`openapi/\` | the API's document |
| \`src/generated/\` | a file per resource; never edit it. Read \`report.txt\` there for what was guessed and left out |
| \`src/provider.ts\` | the provider's address, configuration and client |
| \`src/index.ts\` | the list of all that the provider offers, and your refinements |
| \`test/\` | a test per resource, which makes and deletes real objects; \`live.ts\` says when they run |
| \`try/\` | a configuration to experiment with |
| \`examples/\`, \`docs/\` | the registry's pages are generated from the schemas and these examples; commit both |
| \`.vscode/\` | debugger configurations |
| \`vendor/\` | terrabun itself |

terrabun's manual is in \`node_modules/terrabun/docs/\`; start with \`openapi.md\`.

`;

export async function starterFiles(address: string, inferred: Inferred): Promise<Map<string, string>> {
  const sources = {
    "src/provider.ts": providerFile(address, inferred.title),
    "src/index.ts": indexFile(inferred.resources),
    "test/live.ts": liveFile(inferred),
    "test/all_examples.test.ts": EXAMPLES_TEST,
  };
  return new Map(
    await Promise.all(
      Object.entries(sources).map(async ([path, source]) => [path, await formatted(path, source)] as const),
    ),
  );
}
