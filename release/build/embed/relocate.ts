import { existsSync } from "node:fs";
import { dirname, relative, sep } from "node:path";
import type { Node } from "@babel/types";
import { type AddonPlatform, findAddon } from "../addons.ts";
import { calleeName, evaluator, isLocation, type Location } from "./evaluate.ts";
import { placeOf } from "./store.ts";
import { childrenOf, parseModule } from "./syntax.ts";

/** One place where a module uses a path that it has worked out from its own. */
export interface Use extends Location {
  line: number;
  /** The function that is given the path, if any. */
  callee: string;
  /** It is only kept in a variable, whose uses are listed too, or compared. */
  isInert: boolean;
}

export interface Relocated {
  text: string;
  uses: Use[];
}

/**
 * `Bun.main` lies in the executable's root; `import.meta` would turn a CommonJS module into another kind. No form starts
 * with a bracket, which would continue a line that has no semicolon.
 */
function expressionFor({ kind, path }: Location): string {
  const embedded = `Bun.main.replace(/[^\\\\/]*$/, "").concat(${JSON.stringify(placeOf(path))})`;
  return kind === "path" ? embedded : `Bun.pathToFileURL(${embedded})${kind === "href" ? ".href" : ""}`;
}

/** The children that are expressions to evaluate, as opposed to names being declared, keys and types. */
function operands(node: Node): Node[] {
  if (/^(?:Import|Export)\w*Specifier$|^TSType(?:Annotation|Query)$/.test(node.type)) return [];
  if (node.type === "ObjectPattern") return [];
  if (node.type === "AssignmentExpression") return [node.right];
  const { id, key, property, computed, label } = node as Partial<
    Record<"id" | "key" | "property" | "computed" | "label", unknown>
  >;
  const names = computed ? [id, label] : [id, label, key, property];
  return childrenOf(node).filter((child) => !names.includes(child));
}

/**
 * Once bundled, a module is no longer where its files are. This points each path that it works out from its own at
 * the same file inside the executable, and makes a literal `require` of each that leads to code. Lines stay put.
 */
export function relocate(file: string, text: string, platform: AddonPlatform): Relocated | undefined {
  const syntax = parseModule(file, text);
  if (!syntax) return undefined;
  const { names } = syntax;
  const evaluate = evaluator(file, syntax);
  const edits: { start: number; end: number; code: string }[] = [];
  const uses: Use[] = [];

  const replace = (node: Node, code: string): void => {
    const [start, end] = [node.start ?? 0, node.end ?? 0];
    const lineEnds = text.slice(start, end).split("\n").length - 1;
    edits.push({ start, end, code: code.replace("(", `(${"\n".repeat(lineEnds)}`) });
  };
  const literalRequire = (path: string): string =>
    `require(${JSON.stringify(`./${relative(dirname(file), path).replaceAll(sep, "/")}`)})`;

  /** The file that a call loads, if it is `require` with a worked-out path, or one of the packages that find an addon. */
  function loadedBy(node: Node): string | undefined {
    if (node.type !== "CallExpression" || node.arguments.length !== 1) return undefined;
    const [callee, argument] = [evaluate(node.callee), evaluate(node.arguments[0] as Node)];
    if (!argument || argument.kind === "import" || argument.isPartial) return undefined;
    if (callee?.kind === "import") {
      return findAddon(callee.name, argument.kind === "text" ? argument.text : argument.path, file, platform);
    }
    const isRequire = node.callee.type === "Identifier" && node.callee.name === "require";
    const isCode = argument.kind === "path" && /\.(?:node|json|c?js)$/.test(argument.path);
    return isRequire && isCode && existsSync(argument.path) ? argument.path : undefined;
  }

  /** The code that stands in for a whole path. A variable got its value where it was declared, unless that was by destructuring. */
  function codeFor(node: Node, parent: Node, location: Location): string | undefined {
    const binding = node.type === "Identifier" ? names.get(node.name) : undefined;
    if (location.isPartial || (binding && binding.member === undefined)) return undefined;
    const isShorthand = parent.type === "ObjectProperty" && parent.shorthand && node.type === "Identifier";
    return (isShorthand ? `${node.name}: ` : "") + expressionFor(location);
  }

  function isInert(parent: Node): boolean {
    if (parent.type === "VariableDeclarator")
      return parent.id.type === "Identifier" && Boolean(names.get(parent.id.name));
    return parent.type === "BinaryExpression" ? parent.operator !== "+" : parent.type === "UnaryExpression";
  }

  /** `isListed` holds inside a longer path, whose use is on the list already. */
  function visit(node: Node, parent: Node, isListed: boolean): void {
    const known = evaluate(node);
    const location = isLocation(known) ? known : undefined;
    if (location && !isListed) {
      uses.push({ ...location, line: node.loc?.start.line ?? 0, callee: calleeName(parent), isInert: isInert(parent) });
    }
    const loaded = loadedBy(node);
    const code = loaded ? literalRequire(loaded) : location && codeFor(node, parent, location);
    if (code) replace(node, code);
    else for (const child of operands(node)) visit(child, node, location !== undefined);
  }

  visit(syntax.program, syntax.program, false);
  let result = text;
  for (const { start, end, code } of edits.sort((a, b) => b.start - a.start)) {
    result = result.slice(0, start) + code + result.slice(end);
  }
  return { text: result, uses };
}
