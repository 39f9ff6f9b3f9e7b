import { type ParserPlugin, parse } from "@babel/parser";
import type { Node } from "@babel/types";

/** How a name got its value: from an expression or an import, or as one `member` of either. */
export interface Binding {
  from: Node | string;
  member?: string | undefined;
}

/** A module's syntax tree, and every name that it declares. A name that may hold several values has no binding. */
export interface Syntax {
  program: Node;
  names: Map<string, Binding | undefined>;
}

const isNode = (value: unknown): value is Node => typeof (value as Node | null)?.type === "string";

export const childrenOf = (node: Node): Node[] => Object.values(node).flat().filter(isNode);

/** The names in the target of a declaration or an assignment. */
function namesIn(pattern: Node | null | undefined): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "AssignmentPattern":
      return namesIn(pattern.left);
    case "ObjectProperty":
      return namesIn(pattern.value);
    case "ObjectPattern":
    case "ArrayPattern":
    case "RestElement":
    case "TSParameterProperty":
      return childrenOf(pattern).flatMap(namesIn);
    default:
      return [];
  }
}

function* declarations(node: Node): Generator<[string, Binding?]> {
  const unknown = (...patterns: (Node | null | undefined)[]): [string][] =>
    patterns.flatMap(namesIn).map((name) => [name]);
  if (node.type === "ImportDeclaration") {
    for (const one of node.specifiers) {
      const member = one.type === "ImportSpecifier" ? namesIn(one.imported)[0] : undefined;
      yield [one.local.name, { from: node.source.value, member }];
    }
  } else if (node.type === "VariableDeclarator") {
    const { id, init } = node;
    if (init && id.type === "Identifier") yield [id.name, { from: init }];
    else if (init && id.type === "ObjectPattern") {
      for (const one of id.properties) {
        const isPlain = one.type === "ObjectProperty" && !one.computed && one.value.type === "Identifier";
        const member = isPlain ? namesIn(one.key)[0] : undefined;
        for (const name of namesIn(one)) yield member ? [name, { from: init, member }] : [name];
      }
    } else yield* unknown(id);
  } else if (node.type === "AssignmentExpression" || node.type === "ForOfStatement" || node.type === "ForInStatement")
    yield* unknown(node.left);
  else if (node.type === "CatchClause") yield* unknown(node.param);
  else if ("params" in node) yield* unknown(...node.params, "id" in node ? node.id : undefined);
}

/** Gives nothing for text that does not parse: the bundler has the better message for that. */
export function parseModule(path: string, text: string): Syntax | undefined {
  const plugins: ParserPlugin[] = ["decorators-legacy", "decoratorAutoAccessors"];
  if (/\.[cm]?tsx?$/.test(path)) plugins.push("typescript");
  if (!/\.[cm]?ts$/.test(path)) plugins.push("jsx");
  let program: Node;
  try {
    ({ program } = parse(text, { sourceType: "unambiguous", errorRecovery: true, attachComment: false, plugins }));
  } catch {
    return undefined;
  }
  const names: Syntax["names"] = new Map();
  for (const pending: Node[] = [program]; pending.length > 0; ) {
    const node = pending.pop() as Node;
    // Scopes are not told apart, so a name that is declared twice is not followed.
    for (const [name, binding] of declarations(node)) names.set(name, names.has(name) ? undefined : binding);
    for (const child of childrenOf(node)) pending.push(child);
  }
  return { program, names };
}
