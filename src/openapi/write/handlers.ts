/** The handlers of a resource. Each is one expression where that will do, and otherwise a list of steps. */
import type { Field } from "../attributes/field.ts";
import type { Connection } from "../infer/connection.ts";
import type { Change, IdSource, Resource, Task } from "../infer/model.ts";
import { parametersIn } from "../infer/routes.ts";
import { literal, member, object, propertyName, text, typeFor } from "./code.ts";
import { type Call, callCode, clientFor, listCode, opened, spread, wanted } from "./requests.ts";

const CONTEXT = ["client", "plan", "state", "config", "changes", "within", "checkpoint", "signal", "diagnostics"];

/** A handler that takes what its steps use. The last step is what it returns, unless `returns` is false. */
export function handler(name: string, steps: readonly (string | false | undefined)[], returns = true): string {
  const lines = steps.filter((step) => typeof step === "string");
  const code = lines.join("\n").replace(/"(?:[^"\\]|\\.)*"/g, '""');
  const context = object(...CONTEXT.filter((one) => new RegExp(`(?<![\\w$])(?<![^.]\\.)${one}(?![\\w$:])`).test(code)));
  const last = lines.pop() ?? "";
  if (lines.length > 0) {
    return `async ${name}(${context}) {\n${lines.map((line) => `${line};\n`).join("")}${returns ? "return " : ""}${last};\n}`;
  }
  const only = last.replace(/^await /, "");
  return `${name}: ${/\bawait\b/.test(code.replace(/^await /, "")) ? "async " : ""}(${context}) => ${only.startsWith("{") ? `(${only})` : only}`;
}

export const parserFor = ({ type }: Field): string =>
  type.kind === "bigint" ? "asBigInt" : type.kind === "int" || type.kind === "number" ? "asNumber" : "asText";

export class Handlers {
  readonly type: string;
  /** Whether a handler other than `read` reads, so that they share a function. */
  sharesRead = false;

  constructor(
    readonly resource: Resource,
    readonly connection: Connection,
  ) {
    this.type = typeFor(resource.name);
  }

  #call(change: Change, call: Call): string {
    return callCode(change, call, this.connection);
  }

  #read(values: string): string {
    this.sharesRead = true;
    return `read(client, ${values})`;
  }

  /** An expression for the object that `values` names. */
  reading(values: string): string {
    const { read, list, ownKeys } = this.resource;
    const call = { values, type: this.type };
    if (read) return opened(callCode(read, call, this.connection), read.envelope);
    return `findIn(${list && listCode(list, call, this.connection)}, ${values}, ${literal(ownKeys)})`;
  }

  get #states(): string {
    return this.resource.states ? ", states" : "";
  }

  /** The steps that wait for the task in `reply`. A reply may have none, if the work is done already. */
  #task({ poll, path, id, states }: Task, values: string, wait = ", signal"): { find: string; wait: string } {
    const parents = parametersIn(path).length > 1 && `...${values}`;
    const request = id ? `${text(path)}, { path: ${object(parents, "task")} }` : "task";
    return {
      find: `const task = ${id ? `at(reply, ${id.map(text).join(", ")})` : "locationOf(reply)"}`,
      wait: `finished(() => ${clientFor(poll, this.connection)}.get(${request}), ${literal(states)}${wait})`,
    };
  }

  /** Sends a change whose reply says nothing that is needed, and waits for its task. */
  #send(change: Change, call: Call): string[] {
    if (!change.task) return [`await ${this.#call(change, call)}`];
    const { find, wait } = this.#task(change.task, call.values);
    const request = this.#call(change, { ...call, whole: !change.task.id });
    return [`const reply = await ${request}`, find, `if (task) await ${wait}`];
  }

  #field(key: string): Field | undefined {
    return this.resource.fields.find((field) => field.key === key);
  }

  /** The steps from the request to `created`, which has all that names the object. */
  #making(call: Call, source: IdSource): string[] {
    const { create, ownKeys, besides, fields } = this.resource;
    const { task, envelope, returns } = create;
    const open = fields.find(({ key, presence }) => ownKeys.includes(key) && presence !== "required");
    const withId = (code: string): string => (open ? `${propertyName(open.key)}: ${parserFor(open)}(${code})` : "");
    const whole = source.from === "anywhere" || (task !== undefined && !task.id);
    const body = whole ? "reply.body" : "reply";
    const renamed = source.from === "reply" ? [...source.members].filter(([key, name]) => key !== name) : [];
    const typed = returns !== "nothing";
    const request = `await ${this.#call(create, { ...call, whole, type: typed ? this.type : undefined })}`;
    const inner = member(body, ...envelope);
    if (typed && !task && !whole && renamed.length + besides.length === 0)
      return [`const created = ${opened(request.slice(6), envelope).replace(/^(?!\()/, "await ")}`];
    if (!typed && !task && source.from === "plan") return [request, "const created = {}"];

    const keysAt = (from: string, keys: readonly string[]): string => `at(${[from, ...keys.map(text)].join(", ")})`;
    const steps = [`const reply = ${request}`, ...(task ? [this.#task(task, "plan").find] : [])];
    const members = [typed && `...${inner}`, besides.length > 0 && `...pick(${body}, ${literal(besides)})`];
    for (const [key, name] of renamed) {
      const field = this.#field(key);
      members.push(`${propertyName(key)}: ${field && parserFor(field)}(${keysAt(inner, [name])})`);
    }
    if (source.from === "anywhere") members.push(withId(`idIn(reply, ${text(open?.key ?? "")})`));
    if (source.from === "task" && task) {
      const late = source.late && keysAt(`task && (await ${this.#task(task, "plan", "").wait})`, source.late);
      const found = [source.early && keysAt(body, source.early), late].filter(Boolean).join(" ?? ");
      members.push(withId(source.isUrl ? `lastSegment(${found})` : found));
    }
    return [...steps, `const created = ${object(...members)}`];
  }

  create(): string {
    const { create, idSource, update, fields, overwrites, besides, delete: remove } = this.resource;
    const { body, envelope, task } = create;
    // A PUT to an object that is always there would unset whatever the configuration does not mention.
    const isAdopted = !remove && create.operation.method === "put" && body;
    const source = isAdopted
      ? spread(
          `pick((await orNull(${this.#read("plan")})) ?? {}, ${literal(this.#resent(body.members.keys()))})`,
          "plan",
        )
      : "plan";
    const call = { values: "plan", members: body && `pick(${source}, ${wanted(body)})` };
    const guard = overwrites && `await refuseExisting(${this.#read("plan")})`;
    const late = fields.filter(
      ({ key, identifies }) =>
        !identifies &&
        update?.body?.members.has(key) &&
        !body?.members.has(key) &&
        this.#field(key)?.presence !== "computed",
    );
    const isPlainId =
      idSource.from === "plan" ||
      (idSource.from === "reply" && [...idSource.members].every(([key, name]) => key === name));
    const isDone = create.returns === "whole" && !task && !create.delayed;
    if (isDone && isPlainId && late.length + besides.length === 0) {
      return handler("create", [guard, opened(this.#call(create, { ...call, type: this.type }), envelope)]);
    }

    const making = this.#making(call, idSource);
    const isEmpty = making.at(-1)?.replaceAll(" ", "") === "constcreated={}";
    const steps: (string | false | undefined)[] = [
      guard,
      ...(isEmpty ? making.slice(0, -1) : making),
      `checkpoint(${isEmpty ? "{}" : "created"})`,
    ];
    const values = isEmpty ? "plan" : "values";
    const needsValues = !isEmpty && (!isDone || late.length > 0);
    steps.push(
      needsValues && `const values = ${spread("created", "plan")}`,
      task && `if (task) await ${this.#task(task, values).wait}`,
    );
    const read = (): string => `() => ${this.#read(values)}`;
    const settled = (): string =>
      create.delayed ? `await ready(${read()}, signal${this.#states})` : `await appeared(${read()}, signal)`;
    const result = (found: string): string => (isEmpty ? found : spread("created", `(${found})`));
    if (!update?.body || late.length === 0)
      return handler("create", [...steps, isDone ? "created" : result(settled())]);

    const keys = literal(late.map(({ key }) => key));
    const all =
      update.operation.method === "put"
        ? spread(`pick(${result(settled())}, ${literal(this.#resent(update.body.members.keys()))})`, values)
        : values;
    const taken =
      update.operation.method === "put"
        ? wanted(update.body)
        : wanted(update.body, [...new Set([...update.body.required, ...late.map(({ key }) => key)])]);
    const sending = [
      ...(create.delayed && update.operation.method !== "put" ? [settled()] : []),
      ...this.#send(update, { values, members: `pick(${all}, ${taken})` }),
    ];
    const then = `// The create does not take these.\nif (anySet(plan, ${keys})) {\n${sending.map((step) => `${step};\n`).join("")}}`;
    return handler("create", [
      ...steps,
      then,
      result(update.delayed ? `await ready(${read()}, signal${this.#states})` : settled()),
    ]);
  }

  /** Of these, the attributes whose stored values a PUT sends back. A stored secret may be stale, or only stars. */
  #resent(keys: Iterable<string>): string[] {
    return [...keys].filter((key) => this.#field(key)?.presence === "open" && !this.#field(key)?.sensitive);
  }

  #updateMembers({ operation, body }: Change): string | undefined {
    if (!body) return undefined;
    const keys = [...body.members.keys()];
    const secrets = keys.filter(
      (key) => this.#field(key)?.sensitive && this.#field(key)?.presence === "open" && !body.required.includes(key),
    );
    const others = keys.filter((key) => !secrets.includes(key));
    const configured = secrets.length > 0 && `pick(config, ${wanted(body, secrets)})`;
    const required = body.required.length > 0 && `pick({ ...state, ...plan }, ${wanted(body, body.required)})`;
    if (operation.method === "put") {
      const resets = keys.some((key) => this.#field(key)?.resets) && "changes.patch";
      return spread(`pick(${spread("state", "plan", resets)}, ${wanted(body, others)})`, configured);
    }
    if (operation.method !== "patch") return spread(required, `pick(config, ${wanted(body)})`);
    const changeable = keys.filter((key) => !this.#field(key)?.replaces && !this.#field(key)?.identifies);
    return spread(
      required,
      `${body.encoding === "merge" ? "merging" : "changed"}(changes, ${wanted(body, changeable)})`,
    );
  }

  update(): string | undefined {
    const { update } = this.resource;
    if (!update) return undefined;
    const call = { values: "plan", members: this.#updateMembers(update) };
    if (update.returns === "whole" && !update.task && !update.delayed) {
      return handler("update", [opened(this.#call(update, { ...call, type: this.type }), update.envelope)]);
    }
    const read = this.#read("plan");
    return handler("update", [
      ...this.#send(update, call),
      update.delayed ? `ready(() => ${read}, signal${this.#states})` : read,
    ]);
  }

  delete(): string {
    const { delete: remove } = this.resource;
    if (!remove) {
      const detail = "The API cannot delete it, so it has only been taken out of state, and keeps its values.";
      return handler("delete", [`diagnostics.warn("The object is still there", { detail: ${text(detail)} })`]);
    }
    const wait = remove.delayed && `await gone(() => ${this.#read("state")}, signal${this.#states})`;
    return handler("delete", [...this.#send(remove, { values: "state" }), wait], false);
  }

  /** After the others, which decide whether there is a shared function. */
  read(): string {
    return handler("read", [this.sharesRead ? "read(client, state)" : this.reading("state")]);
  }

  readAll(): string[] {
    const { list, keys } = this.resource;
    if (!list || keys.some((key) => this.#field(key)?.sensitive)) return [];
    const all = handler("readAll", [listCode(list, { values: "within", type: this.type }, this.connection)]);
    const parents = keys.filter((key) => list.within.includes(key));
    return parents.length > 0 ? [all, `readAllWithin: ${literal(parents)}`] : [all];
  }

  get sharedRead(): string {
    const body = this.reading("values");
    return `const read = ${body.startsWith("(await") ? "async " : ""}(client: Client, values: Values): Promise<${this.type}> => ${body};`;
  }
}
