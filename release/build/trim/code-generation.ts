/**
 * Finds the lines that may run code from a string. Bun's trimmer must assume that any `.filter(Boolean)` leads to
 * `Function`, and then keeps the whole runtime. Where no line can, the build rules it out instead.
 */
import { existsSync, readFileSync } from "node:fs";
import type { MemberExpression, Node, OptionalMemberExpression } from "@babel/types";
import { childrenOf, parseModule } from "../embed/syntax.ts";
import type { Line } from "./line.ts";

const MENTIONS = /\beval\b|\bFunction\b|\.constructor\b|["'`]constructor["'`]|\bconstructor\s*[,:}]/;

const nameOf = (key: Node, computed: boolean | undefined): string | undefined =>
  key.type === "StringLiteral" ? key.value : !computed && key.type === "Identifier" ? key.name : undefined;

const isMember = (node: Node | undefined): node is MemberExpression | OptionalMemberExpression =>
  node?.type === "MemberExpression" || node?.type === "OptionalMemberExpression";

/** Whether the value is only compared, tested, assigned to, or asked for a member that makes no code. */
function isOnlyInspected(node: Node, parent: Node | undefined): boolean {
  if (isMember(parent)) {
    return (
      parent.object === node &&
      !/^(?:call|apply|bind|constructor)$/.test(nameOf(parent.property, parent.computed) ?? "call")
    );
  }
  if (parent?.type === "AssignmentExpression") return parent.left === node;
  if (parent?.type === "LogicalExpression") return parent.operator === "&&" && parent.left === node;
  if (parent?.type === "IfStatement" || parent?.type === "ConditionalExpression") return parent.test === node;
  return parent?.type === "BinaryExpression" || parent?.type === "UnaryExpression";
}

function mayGenerate(node: Node, parent: Node | undefined): boolean {
  if (node.type === "ObjectProperty") {
    return (
      parent?.type === "ObjectPattern" && /^(?:eval|Function|constructor)$/.test(nameOf(node.key, node.computed) ?? "")
    );
  }
  if (node.type === "Identifier") {
    const isKey =
      parent && (("property" in parent && parent.property === node) || ("key" in parent && parent.key === node));
    const isVariable = !isKey || ("computed" in parent && parent.computed);
    return /^(?:eval|Function)$/.test(node.name) && Boolean(isVariable) && !isOnlyInspected(node, parent);
  }
  if (!isMember(node) || isOnlyInspected(node, parent)) return false;
  const name = nameOf(node.property, node.computed);
  // An object's own constructor is its class. That of anything else may be `Function`.
  return name === "eval" || name === "Function" || (name === "constructor" && node.object.type !== "ThisExpression");
}

const isType = ({ type }: Node): boolean =>
  /^TS(?:TypeAnnotation|TypeReference|TypeAliasDeclaration|InterfaceDeclaration|TypeParameter\w*)$/.test(type);

/** The first such line of a module. One that cannot be parsed might have any. */
export function firstGeneratingLine(path: string, text: string): number | undefined {
  if (!MENTIONS.test(text)) return undefined;
  const program = parseModule(path, text)?.program;
  if (!program) return 1;
  const lines: number[] = [];
  const pending: [Node, Node | undefined][] = [[program, undefined]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, parent] = next;
    if (mayGenerate(node, parent)) lines.push(node.loc?.start.line ?? 1);
    for (const child of childrenOf(node)) if (!isType(child)) pending.push([child, node]);
  }
  return lines.toSorted((a, b) => a - b)[0];
}

export function generatingLines(modules: readonly string[]): Line[] {
  return modules.flatMap((file) => {
    const line =
      /\.[cm]?[jt]sx?$/.test(file) && existsSync(file)
        ? firstGeneratingLine(file, readFileSync(file, "utf8"))
        : undefined;
    return line === undefined ? [] : [{ file, line }];
  });
}
