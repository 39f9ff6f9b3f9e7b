import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Node } from "@babel/types";
import type { Syntax } from "./syntax.ts";

/** A place on disk that a module has worked out from its own. */
export interface Location {
  /** A path, a `file:` URL as text, or a `URL` object. */
  kind: "path" | "href" | "url";
  path: string;
  /** The rest is known only at run time, and `path` is the folder where it starts. */
  isPartial?: boolean;
}

/** What an expression is known to give. An `import` is a module or one of its members: `path`, `path#join`. */
export type Known = Location | { kind: "text"; text: string; isPartial?: boolean } | { kind: "import"; name: string };

export const isLocation = (known: Known | undefined): known is Location => known !== undefined && "path" in known;

const imported = (name: string): Known => ({ kind: "import", name: name.replace(/^node:/, "") });

/** What compilers wrap a `require` in. */
const INTEROP = /^_*(?:importStar|importDefault|toESM|interop\w+)$/;

/** The text that `parts` start with, and whether more follows. */
function leadingText(parts: (Known | undefined)[], separator: string): { text: string; isPartial: boolean } {
  const texts: string[] = [];
  for (const part of parts) {
    texts.push(part?.kind === "text" ? part.text : "");
    if (part?.kind !== "text" || part.isPartial) return { text: texts.join(separator), isPartial: true };
  }
  return { text: texts.join(separator), isPartial: false };
}

/** Of a partial path, only the folders count. */
const knownPart = ({ text, isPartial }: { text: string; isPartial?: boolean }): string =>
  isPartial ? text.replace(/[^\\/]*$/, "") : text;

function concatenate([first, ...rest]: (Known | undefined)[]): Known | undefined {
  if (first?.kind === "text") return { kind: "text", ...leadingText([first, ...rest], "") };
  if (first?.kind !== "path") return undefined;
  if (first.isPartial) return first;
  const suffix = leadingText(rest, "");
  return { kind: "path", path: join(first.path + knownPart(suffix)), isPartial: suffix.isPartial };
}

function callBuiltin(name: string, [first, ...rest]: (Known | undefined)[]): Known | undefined {
  if (!isLocation(first)) return undefined;
  if (name === "url#fileURLToPath") return first.kind === "path" ? undefined : { ...first, kind: "path" };
  if (first.kind !== "path") return undefined;
  if (name === "url#pathToFileURL") return { ...first, kind: "url" };
  if (!/^path#(?:join|resolve|normalize|dirname)$/.test(name)) return undefined;
  if (first.isPartial) return first;
  if (name === "path#dirname") return { ...first, path: dirname(first.path) };
  const suffix = leadingText(rest, "/");
  if (name === "path#resolve" && rest.some((part) => part?.kind === "text" && /^[\\/]/.test(part.text)))
    return undefined;
  const path = join(first.path, knownPart(suffix));
  return { kind: "path", path: name === "path#resolve" ? join(path, ".") : path, isPartial: suffix.isPartial };
}

function newUrl(relative: Known | undefined, base: Known | undefined): Known | undefined {
  if (!isLocation(base) || base.kind === "path") return undefined;
  if (base.isPartial) return { ...base, kind: "url" };
  const start = leadingText([relative], "");
  try {
    const path = fileURLToPath(new URL(knownPart(start) || ".", pathToFileURL(base.path)));
    return { kind: "url", path, isPartial: start.isPartial };
  } catch {
    // It is no file's URL.
    return undefined;
  }
}

/** Gives a function that works out the expressions of the module at `file`, as far as they build paths. */
export function evaluator(file: string, { names }: Syntax): (node: Node) => Known | undefined {
  const folder: Known = { kind: "path", path: dirname(file) };
  const self: Known = { kind: "path", path: file };
  const meta = new Map<string, Known>([
    ["dir", folder],
    ["dirname", folder],
    ["path", self],
    ["filename", self],
    ["url", { kind: "href", path: file }],
  ]);
  const globals = new Map<string, Known>([
    ["__dirname", folder],
    ["__filename", self],
    ["URL", imported("url#URL")],
    ["Bun", imported("url")],
  ]);

  function member(of: Known | undefined, name: string): Known | undefined {
    if (of?.kind === "import") {
      if (of.name === "#meta") return meta.get(name);
      return name === "default" ? of : imported(`${of.name}#${name}`);
    }
    if (of?.kind !== "url") return undefined;
    if (name === "href") return { ...of, kind: "href" };
    return name === "pathname" ? { ...of, kind: "path" } : undefined;
  }

  function variable(name: string): Known | undefined {
    if (!names.has(name)) return globals.get(name);
    const binding = names.get(name);
    if (!binding) return undefined;
    const whole = typeof binding.from === "string" ? imported(binding.from) : evaluate(binding.from);
    return binding.member === undefined ? whole : member(whole, binding.member);
  }

  function compute(node: Node): Known | undefined {
    switch (node.type) {
      case "StringLiteral":
        return { kind: "text", text: node.value };
      case "TemplateLiteral": {
        const parts = node.quasis.flatMap(({ value }, index): (Known | undefined)[] => {
          const expression = node.expressions[index];
          const text: Known[] = value.cooked ? [{ kind: "text", text: value.cooked }] : [];
          return expression ? [...text, evaluate(expression)] : text;
        });
        return concatenate(parts);
      }
      case "BinaryExpression":
        return node.operator === "+" ? concatenate([evaluate(node.left), evaluate(node.right)]) : undefined;
      case "Identifier":
        return variable(node.name);
      case "MetaProperty":
        return node.meta.name === "import" ? imported("#meta") : undefined;
      case "MemberExpression":
        return !node.computed && node.property.type === "Identifier"
          ? member(evaluate(node.object), node.property.name)
          : undefined;
      case "SequenceExpression":
        // `(0, path.join)` is how compilers call an import.
        return node.expressions.length === 2 && node.expressions[0]?.type === "NumericLiteral"
          ? evaluate(node.expressions[1] as Node)
          : undefined;
      case "TSAsExpression":
      case "TSNonNullExpression":
        return evaluate(node.expression);
      case "CallExpression":
      case "NewExpression": {
        const [callee, values] = [evaluate(node.callee), node.arguments.map(evaluate)];
        const [first, second] = values;
        const name = calleeName(node);
        if (name === "require" && first?.kind === "text" && !first.isPartial) return imported(first.text);
        if (INTEROP.test(name) && first?.kind === "import") return first;
        if (callee?.kind !== "import") return undefined;
        return callee.name === "url#URL" ? newUrl(first, second) : callBuiltin(callee.name, values);
      }
      default:
        return undefined;
    }
  }

  const results = new Map<Node, Known | undefined>();
  function evaluate(node: Node): Known | undefined {
    // Marked first, since a name may be defined by way of itself.
    if (!results.has(node)) results.set(node, undefined).set(node, compute(node));
    return results.get(node);
  }
  return evaluate;
}

/** The last word of what a call calls: `readFile` in `fs.promises.readFile(…)`. Empty for any other node. */
export function calleeName(node: Node): string {
  if (node.type !== "CallExpression" && node.type !== "NewExpression") return "";
  const callee = node.callee.type === "SequenceExpression" ? node.callee.expressions.at(-1) : node.callee;
  const last = callee?.type === "MemberExpression" ? callee.property : callee;
  return last?.type === "Identifier" ? last.name : "";
}
