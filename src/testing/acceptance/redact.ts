import { MIN_SECRET_LENGTH, maskSecrets } from "../../log/secrets.ts";
import type { State } from "../terraform/state.ts";
import { Workspace, type WorkspaceOptions } from "../terraform/workspace.ts";

const STRING = /"(?:[^"\\\n]|\\.)*"/g;
const TOKEN = new RegExp(`<<-?(\\w+)\\r?\\n[\\s\\S]*?\\n\\s*\\1\\b|${STRING.source}|[\\s\\S]`, "g");

/** The HCL expression that `text` starts with. */
function expressionAt(text: string): string {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (depth === 0 && /^[\n,)\]}#]$/.test(token)) return text.slice(0, index).trimEnd();
    if (/^[([{]$/.test(token)) depth++;
    else if (/^[)\]}]$/.test(token)) depth--;
  }
  return text;
}

/** Hides what HCL assigns to secret names, adding it to `secrets`. References stay, and so do line numbers. */
export function hideAssignments(hcl: string, isSecret: (name: string) => boolean, secrets: string[]): string {
  let [result, end] = ["", 0];
  for (const { 0: head, 1: name = "", index } of hcl.matchAll(/([\w-]+)"?[ \t]*[=:](?!=)[ \t]*/g)) {
    const start = index + head.length;
    const expression = start > end && isSecret(name) ? expressionAt(hcl.slice(start)) : "";
    if (!/["<]|^-?\d/.test(expression)) continue;
    secrets.push(...(expression.match(STRING)?.map((text) => text.slice(1, -1)) ?? []));
    result += `${hcl.slice(end, start)}(sensitive value)${expression.replace(/[^\n]/g, "")}`;
    end = start + expression.length;
  }
  return result + hcl.slice(end);
}

function leaves(value: unknown): string[] {
  if (typeof value !== "object") return value === undefined || typeof value === "boolean" ? [] : [String(value)];
  return Object.values(value ?? {}).flatMap(leaves);
}

async function schemasIn(workspace: Workspace): Promise<unknown> {
  const { code, stdout } = await workspace.run("providers", "schema", "-json");
  return code === 0 ? JSON.parse(stdout.match(/^\{.*/m)?.[0] ?? "{}") : undefined;
}

/** The configuration may be what is wrong, so this asks where there is nothing but the providers. */
async function schemasOf(options: WorkspaceOptions): Promise<unknown> {
  const provider = [options.provider ?? []].flat().filter((source) => !("version" in source));
  await using workspace = await Workspace.create({ ...options, provider });
  return await schemasIn(workspace);
}

/** Keeps a test's secrets out of its failure. It asks Terraform what they are, which works for any provider. */
export class Redactor {
  readonly #names = new Set<string>();
  readonly #secrets: string[] = [];
  /** Without the schemas, any value might be a secret. */
  #informed = false;

  learnState({ resources, outputs, sensitiveOutputs }: State): void {
    for (const { values, sensitivePaths } of Object.values(resources)) {
      for (const path of sensitivePaths) {
        this.#secrets.push(...leaves(path.reduce<unknown>((value, step) => Reflect.get(Object(value), step), values)));
      }
    }
    this.#secrets.push(...sensitiveOutputs.flatMap((name) => leaves(outputs[name])));
  }

  /** Learns the secret attributes of the providers, and of the types that `hcl` mentions. */
  async learnSchemas(workspace: Workspace, options: WorkspaceOptions, hcl: string): Promise<void> {
    const visit = (key: string, node: unknown): void => {
      if (typeof node !== "object" || node === null) return;
      if (Reflect.get(node, "sensitive") === true || Reflect.get(node, "write_only") === true) this.#names.add(key);
      for (const [name, child] of Object.entries(node)) {
        const unused = key.endsWith("_schemas") && key !== "provider_schemas" && !hcl.includes(name);
        if (!unused) visit(name, child);
      }
    };
    const schemas = (await schemasIn(workspace)) ?? (await schemasOf(options).catch(() => undefined));
    this.#informed = schemas !== undefined;
    visit("", schemas);
    // That of a sensitive variable.
    if (/\b(sensitive|ephemeral)\s*=\s*true/.test(hcl)) this.#names.add("default");
  }

  /** Call this before `text`, which then also hides what was hidden here. */
  hcl(text: string): string {
    return this.#informed
      ? hideAssignments(text, (name) => this.#names.has(name), this.#secrets)
      : hideAssignments(text, () => true, []);
  }

  text(text: string): string {
    // Diagnostics quote lines of configuration.
    const quoted = text.replace(/(?<= line \d+: |^ +\d+: ).*/gm, (line) => this.hcl(line));
    return maskSecrets(
      quoted,
      this.#secrets.filter(({ length }) => length >= MIN_SECRET_LENGTH),
    );
  }
}
