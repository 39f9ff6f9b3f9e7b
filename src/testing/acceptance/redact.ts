import { MIN_SECRET_LENGTH, maskSecrets } from "../../log/secrets.ts";
import type { State } from "../terraform/state.ts";
import type { Workspace } from "../terraform/workspace.ts";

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

/** Hides what HCL assigns to any of `names`, adding it to `secrets`. References stay, and so do line numbers. */
export function hideAssignments(hcl: string, names: ReadonlySet<string>, secrets: string[]): string {
  let [result, end] = ["", 0];
  for (const { 0: head, 1: name = "", index } of hcl.matchAll(/([\w-]+)"?[ \t]*[=:](?!=)[ \t]*/g)) {
    const start = index + head.length;
    const expression = start > end && names.has(name) ? expressionAt(hcl.slice(start)) : "";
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

/** Keeps a test's secrets out of its failure. A provider in another process cannot say what they are, so this asks Terraform. */
export class Redactor {
  readonly #names = new Set<string>();
  readonly #secrets: string[] = [];

  learnState({ resources, outputs, sensitiveOutputs }: State): void {
    for (const { values, sensitivePaths } of Object.values(resources)) {
      for (const path of sensitivePaths) {
        this.#secrets.push(...leaves(path.reduce<unknown>((value, step) => Reflect.get(Object(value), step), values)));
      }
    }
    this.#secrets.push(...sensitiveOutputs.flatMap((name) => leaves(outputs[name])));
  }

  /** Learns the secret attributes of the providers, and of the types that `hcl` mentions. */
  async learnSchemas(workspace: Workspace, hcl: string): Promise<void> {
    const visit = (key: string, node: unknown): void => {
      if (typeof node !== "object" || node === null) return;
      if (Reflect.get(node, "sensitive") === true || Reflect.get(node, "write_only") === true) this.#names.add(key);
      for (const [name, child] of Object.entries(node)) {
        const unused = key.endsWith("_schemas") && key !== "provider_schemas" && !hcl.includes(name);
        if (!unused) visit(name, child);
      }
    };
    // The configuration may be what is wrong, so ask from a directory that has only the providers.
    const requirements = await workspace.read("terrabun_providers.tf.json").catch(() => undefined);
    await workspace.write({ ".schemas/main.tf.json": requirements ?? "{}" });
    for (const args of [[], ["-chdir=.schemas"]]) {
      const { code, stdout } = await workspace.run(...args, "providers", "schema", "-json");
      if (code === 0) return visit("", JSON.parse(stdout.match(/^\{.*/m)?.[0] ?? "{}"));
    }
  }

  /** Call this before `text`, which then also hides what was hidden here. */
  hcl(text: string): string {
    return hideAssignments(text, this.#names, this.#secrets);
  }

  text(text: string): string {
    // Diagnostics quote lines of configuration.
    const quoted = text.replace(/(?<= line \d+: ).*/g, (line) => this.hcl(line));
    return maskSecrets(
      quoted,
      this.#secrets.filter(({ length }) => length >= MIN_SECRET_LENGTH),
    );
  }
}
