/** Measures what the types cost in a large provider. Run it with `npm run bench:types`. */
import { Project } from "./tsc.ts";

/** Each builder, with the type that an API's reply has for it. */
const ATTRIBUTES: ((unique: string) => [builder: string, reply: string])[] = [
  () => ["t.string().requiresReplace()", "string"],
  () => ['t.string().optional().describe("Text.")', "string | null"],
  () => ["t.int().default(1).check(rules.range({ min: 0 }))", "number"],
  () => ["t.bool().optional().computed()", "boolean"],
  () => ["t.string().computed().stable()", "string"],
  () => ["t.map(t.string()).optional()", "Record<string, string>"],
  () => ["t.set(t.string())", "string[]"],
  (unique) => [`t.enum(["${unique}", "b"]).default("b")`, `"${unique}" | "b"`],
  (unique) => [`t.object({ ${unique}: t.string(), on: t.bool().optional() }).optional()`, `{ ${unique}: string }`],
  (unique) => [
    `t.list(t.object({ ${unique}: t.string(), id: t.string().computed() })).keyedBy("${unique}")`,
    `{ ${unique}: string; id: string }[]`,
  ],
];

/** No two resources share a name or a nested type, so the compiler cannot reuse its work. */
function resource(index: number): string {
  const attributes = Array.from({ length: 50 }, (_, at) => {
    const name = `r${index}_a${at}`;
    return [name, ...ATTRIBUTES[at % ATTRIBUTES.length](name)];
  });
  return `import { rules, t } from "terrabun";
import { acme } from "./provider.ts";
interface Reply { ${attributes.map(([name, , reply]) => `${name}: ${reply};`).join("\n")} }
export const r${index} = acme.resource({
  name: "r${index}",
  schema: { ${attributes.map(([name, builder]) => `${name}: ${builder},`).join("\n")} },
  create: ({ client, plan }) => client.send<Reply>(plan.r${index}_a0, plan),
  read: ({ client, state }) => client.send<Reply | null>(state.r${index}_a4),
  update: ({ client, state, plan }) => client.send<Reply>(state.r${index}_a4, { ...state, ...plan }),
  delete: ({ client, state }) => client.send<void>(state.r${index}_a4),
  import: "r${index}_a4",
});`;
}

/** Type-checks a provider of `count` resources with 50 attributes each, in a project that has the package. */
export async function measureLargeProvider(project: Project, count: number) {
  project.write(
    "large/provider.ts",
    `import { defineProvider } from "terrabun";
declare const client: { send<T>(path: string, body?: object): Promise<T> };
export const acme = defineProvider({ address: "registry.terraform.io/acme/acme", configure: () => client });`,
  );
  for (let index = 0; index < count; index++) project.write(`large/r${index}.ts`, resource(index));
  const { problems, output } = await project.check(["large"], {}, ["--extendedDiagnostics", "--singleThreaded"]);
  if (problems.length > 0) throw new Error(output);
  const figure = (label: string): number => Number(new RegExp(`^${label}: +([\\d.]+)`, "m").exec(output)?.[1]);
  return { instantiations: figure("Instantiations"), seconds: figure("Total time"), kilobytes: figure("Memory used") };
}

if (import.meta.main) {
  using project = new Project();
  await project.install();
  const { instantiations, seconds, kilobytes } = await measureLargeProvider(project, 200);
  console.log(
    `200 resources of 50 attributes, on one thread: ${seconds} s, ` +
      `${instantiations.toLocaleString("en")} instantiations, ${Math.round(kilobytes / 1024)} MiB`,
  );
}
