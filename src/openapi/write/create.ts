/** The `create` handler. Once an object has a name it is checkpointed, so that nothing after that can lose it. */
import { isSettable } from "../attributes/field.ts";
import type { Body, Change } from "../infer/model.ts";
import { literal, member, object, propertyName, text } from "./code.ts";
import { type Call, opened, spread } from "./requests.ts";
import { block, handler, parserFor, type Step, type Steps, valueAt } from "./steps.ts";

/** Each key that the create's reply has under another name, with that name. */
const renamedIn = ({ resource: { idSource } }: Steps): [string, string][] =>
  idSource.from === "reply" ? [...idSource.members].filter(([key, name]) => key !== name) : [];

/** The object's id, where the reply does not simply have it. */
function idFrom(steps: Steps, body: string): string | false {
  const { idSource, create, fields, ownKeys } = steps.resource;
  const field = fields.find(({ key, presence }) => ownKeys.includes(key) && presence !== "required");
  if (!field || (idSource.from !== "anywhere" && idSource.from !== "task")) return false;
  const as = (code: string): string => `${propertyName(field.key)}: ${parserFor(field)}(${code})`;
  if (idSource.from !== "task" || !create.task) return as(`idIn(reply, ${text(field.key)})`);
  const { early, late, isUrl } = idSource;
  const places = [
    early && valueAt(body, early),
    late && valueAt(`task && (${steps.finished(create.task, "plan", "")})`, late),
  ];
  const found = places.filter(Boolean).join(" ?? ");
  return as(isUrl ? `lastSegment(${found})` : found);
}

/** From the request to the checkpoint. `created` is what the reply gave, if it gave anything. */
function making(steps: Steps, call: Call): { made: Step[]; created: string | undefined } {
  const { create, idSource, besides } = steps.resource;
  const { task, envelope, returns } = create;
  const whole = idSource.from === "anywhere" || (task !== undefined && !task.id);
  const body = whole ? "reply.body" : "reply";
  const inner = member(body, ...envelope);
  const request = `await ${steps.call(create, { ...call, whole, type: returns === "nothing" ? undefined : steps.type })}`;
  const more = [
    besides.length > 0 && `...pick(${body}, ${literal(besides)})`,
    ...renamedIn(steps).map(([key, name]) => {
      const field = steps.field(key);
      return field && `${propertyName(key)}: ${parserFor(field)}(${valueAt(inner, [name])})`;
    }),
    idFrom(steps, body),
  ].filter(Boolean);
  const replied = [`const reply = ${request}`, task && steps.findTask(task)];
  if (returns === "nothing" && more.length === 0)
    return { made: [...(task ? replied : [request]), "checkpoint({})"], created: undefined };
  const created = more.length > 0 ? object(returns !== "nothing" && `...${inner}`, ...more) : inner;
  const made =
    created === "reply" && !task ? [`const created = ${request}`] : [...replied, `const created = ${created}`];
  return { made: [...made, "checkpoint(created)"], created: "created" };
}

/** The members of a PUT, over those that the object has. A stored secret may be only stars, so none is sent back. */
function over(steps: Steps, current: string, values: string, body: Body): string {
  const resent = [...body.members.keys()].filter(
    (key) => steps.field(key)?.presence === "open" && !steps.field(key)?.sensitive,
  );
  return spread(`pick(${current}, ${literal(resent)})`, values);
}

/** Sends what the update alone takes. */
function lateUpdate(steps: Steps, update: Change, body: Body, keys: readonly string[], values: string): string {
  const { delayed } = steps.resource.create;
  const current = delayed ? steps.until("ready", values) : `await appeared(() => ${steps.read(values)}, signal)`;
  const all = over(steps, "current", values, body);
  const wanted = update.operation.method === "put" ? undefined : [...new Set([...body.required, ...keys])];
  const members = `pick(${all}, ${steps.wanted(body, "forUpdate", wanted)})`;
  const sending = block([`const current = ${current}`, ...steps.send(update, { values, members })]);
  return `// The create does not take these.\nif (anySet(plan, ${literal(keys)})) ${sending}`;
}

export function createHandler(steps: Steps): string {
  const { create, idSource, update, fields, overwrites, besides, delete: remove } = steps.resource;
  const { body, task } = create;
  // A PUT to an object that is always there would unset whatever the configuration does not mention.
  const isAdopted = !remove && create.operation.method === "put" && body;
  const before = [
    overwrites && `await refuseExisting(${steps.read("plan")})`,
    isAdopted && `const existing = (await orNull(${steps.read("plan")})) ?? {}`,
  ];
  const source = isAdopted ? over(steps, "existing", "plan", body) : "plan";
  const call = { values: "plan", members: body && `pick(${source}, ${steps.wanted(body, "writable")})` };
  const late = fields
    .filter((field) => isSettable(field) && !field.identifies)
    .map(({ key }) => key)
    .filter((key) => update?.body?.members.has(key) && !body?.members.has(key));
  const isDone = create.returns === "whole" && !task && !create.delayed && late.length === 0;
  const isPlain =
    (idSource.from === "plan" || idSource.from === "reply") && renamedIn(steps).length + besides.length === 0;
  if (isDone && isPlain)
    return handler("create", [...before, opened(steps.call(create, { ...call, type: steps.type }), create.envelope)]);

  const { made, created } = making(steps, call);
  if (isDone) return handler("create", [...before, ...made, created]);
  const values = created ? "values" : "plan";
  const isDelayed = create.delayed || (late.length > 0 && update?.delayed);
  const found = isDelayed ? steps.until("ready", values) : `await appeared(() => ${steps.read(values)}, signal)`;
  const rest = [
    task && steps.awaitTask(task, values),
    late.length > 0 && update?.body && lateUpdate(steps, update, update.body, late, values),
    created ? spread(created, `(${found})`) : found,
  ];
  const named = created && /\bvalues\b/.test(rest.join()) && `const values = ${spread(created, "plan")}`;
  return handler("create", [...before, ...made, named, ...rest]);
}
