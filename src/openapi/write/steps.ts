/** The pieces that a resource's handlers are put together from. */
import type { Field } from "../attributes/field.ts";
import { claim } from "../attributes/words.ts";
import type { Connection } from "../infer/connection.ts";
import type { Body, Change, Resource, Task } from "../infer/model.ts";
import { parametersIn } from "../infer/routes.ts";
import { literal, object, text, typeFor } from "./code.ts";
import { type Call, callCode, clientFor, listCode, opened } from "./requests.ts";

/** A statement, or a gap where one is not needed. */
export type Step = string | false | undefined;

const CONTEXT = ["client", "plan", "state", "config", "changes", "within", "checkpoint", "signal", "diagnostics"];

export const block = (steps: readonly Step[]): string =>
  `{\n${steps.map((step) => (step ? `${step};\n` : "")).join("")}}`;

/** A handler that takes what its steps use. The last step is what it returns, unless `returns` is false. */
export function handler(name: string, steps: readonly Step[], returns = true): string {
  const lines = steps.filter((step) => typeof step === "string");
  const code = lines.join("\n").replace(/"(?:[^"\\]|\\.)*"/g, '""');
  const context = object(...CONTEXT.filter((one) => new RegExp(`(?<![\\w$])(?<![^.]\\.)${one}(?![\\w$:])`).test(code)));
  const last = lines.pop() ?? "";
  const value = last.replace(/^await /, "");
  if (lines.length > 0) return `async ${name}(${context}) ${block([...lines, returns ? `return ${value}` : last])}`;
  return `${name}: ${/\(await /.test(code) ? "async " : ""}(${context}) => ${value}`;
}

export const parserFor = ({ type }: Field): string =>
  type.kind === "bigint" ? "asBigInt" : type.kind === "int" || type.kind === "number" ? "asNumber" : "asText";

export const valueAt = (data: string, keys: readonly string[]): string => `at(${[data, ...keys.map(text)].join(", ")})`;

/** Longer lists of keys get a name, and stand above the resource. */
const SHORT_LIST = 50;

export class Steps {
  readonly type: string;
  #sharesRead = false;
  readonly #lists = new Map<string, string>();

  constructor(
    readonly resource: Resource,
    readonly connection: Connection,
  ) {
    this.type = typeFor(resource.name);
  }

  field(key: string): Field | undefined {
    return this.resource.fields.find((field) => field.key === key);
  }

  call(change: Change, call: Call): string {
    return callCode(change, call, this.connection);
  }

  /** These keys of a body, for `pick`. */
  wanted({ members }: Body, name: string, keys: readonly string[] = [...members.keys()]): string {
    const code = literal(keys.map((key) => (members.get(key) === key ? key : [key, members.get(key)])));
    if (code.length <= SHORT_LIST) return code;
    if (!this.#lists.has(code)) this.#lists.set(code, claim(name, new Set(this.#lists.values())));
    return this.#lists.get(code) ?? code;
  }

  #request(values: string): string {
    const { read, list, ownKeys } = this.resource;
    const call = { values, type: this.type };
    if (read) return opened(callCode(read, call, this.connection), read.envelope);
    return `findIn(${list && listCode(list, call, this.connection)}, ${values}, ${literal(ownKeys)})`;
  }

  /** An expression for the object that `values` names. */
  read(values: string): string {
    this.#sharesRead = true;
    return this.resource.keys.length > 0 ? `read(client, ${values})` : "read(client)";
  }

  /** The same for the `read` handler, which comes last and needs no shared function for itself alone. */
  finalRead(): string {
    return this.#sharesRead ? this.read("state") : this.#request("state");
  }

  /** Waits for the object, with `ready` or `gone`. */
  until(what: "ready" | "gone", values: string): string {
    return `await ${what}(() => ${this.read(values)}, signal${this.resource.states ? ", states" : ""})`;
  }

  findTask({ id }: Task): string {
    return `const task = ${id ? valueAt("reply", id) : "locationOf(reply)"}`;
  }

  finished({ poll, path, id, states }: Task, values: string, signal = ", signal"): string {
    const parents = parametersIn(path).length > 1 && `...${values}`;
    const request = id ? `${text(path)}, { path: ${object(parents, "task")} }` : "task";
    return `await finished(() => ${clientFor(poll, this.connection)}.get(${request}), ${literal(states)}${signal})`;
  }

  /** A reply may have no task, if the work is done already. */
  awaitTask(task: Task, values: string): string {
    return `if (task) ${block([this.finished(task, values)])}`;
  }

  /** Sends a change whose reply says nothing that is needed, and waits for its task. */
  send(change: Change, call: Call): string[] {
    const { task } = change;
    if (!task) return [`await ${this.call(change, call)}`];
    return [
      `const reply = await ${this.call(change, { ...call, whole: !task.id })}`,
      this.findTask(task),
      this.awaitTask(task, call.values),
    ];
  }

  /** What the steps made so far refer to. */
  get declarations(): string[] {
    const { create, update, delete: remove, states, keys } = this.resource;
    const request = this.#request("values");
    const declarations = [
      ...Array.from(this.#lists, ([code, name]) => `const ${name}: Wanted = ${code};`),
      states && [create, update, remove].some((change) => change?.delayed) && `const states = ${literal(states)};`,
      this.#sharesRead &&
        `const read = ${request.startsWith("(await") ? "async " : ""}(client: Client${keys.length > 0 ? ", values: Values" : ""}): Promise<${this.type}> => ${request};`,
    ];
    return declarations.filter((code) => typeof code === "string");
  }
}
