/** The handlers besides `create`. Each is one expression where that will do. */
import { type Field, type FieldType, isSettable } from "../attributes/field.ts";
import type { Body, Change } from "../infer/model.ts";
import { literal, text } from "./code.ts";
import { listCode, opened, spread } from "./requests.ts";
import { handler, type Steps } from "./steps.ts";

type Member = readonly [path: readonly string[], isSent: boolean];

/** The members inside a value, by their paths in the API's form. */
function membersIn(type: FieldType, path: readonly string[]): Member[] {
  if ("element" in type) return membersIn(type.element, type.kind === "map" ? [...path, "*"] : path);
  if (type.kind === "union") return type.fields.flatMap((variant) => membersIn(variant.type, path));
  if (type.kind !== "object") return [];
  return type.fields.flatMap((field): Member[] => {
    const [own, isSent] = [[...path, field.key], isSettable(field) && !field.replaces];
    return [[own, isSent], ...(isSent ? membersIn(field.type, own) : [])];
  });
}

/** The members inside these attributes that no update takes, in any variant. */
function unsentIn(fields: readonly Field[]): (readonly string[])[] {
  const byPath = Map.groupBy(
    fields.flatMap(({ key, type }) => membersIn(type, [key])),
    ([path]) => literal(path),
  );
  return [...byPath.values()].flatMap((same) =>
    same.some(([, isSent]) => isSent) ? [] : same.slice(0, 1).map(([path]) => path),
  );
}

/** An expression for the members of an update, from `values`. */
function membersOf(steps: Steps, { operation }: Change, body: Body): string {
  const keys = [...body.members.keys()];
  const wanted = (some?: readonly string[]): string => steps.wanted(body, "forUpdate", some);
  const having = (test: (field: Field) => unknown): string[] =>
    keys.filter((key) => [steps.field(key)].some((field) => field && test(field)));
  const isPut = operation.method === "put";
  const required = !isPut && body.required.length > 0 && `pick(values, ${wanted(body.required)})`;
  if (operation.method === "patch") {
    const changeable = having(({ replaces, identifies }) => !replaces && !identifies);
    return spread(
      required,
      `${body.encoding === "merge" ? "merging" : "changed"}(values, changes, ${wanted(changeable)})`,
    );
  }
  if (!isPut) return spread(required, `pick(config, ${wanted()})`);
  // A secret that the API chose is not sent back: some APIs would take it for a new one.
  const secrets = having(
    ({ key, sensitive, presence }) => sensitive && presence === "open" && !body.required.includes(key),
  );
  const others = keys.filter((key) => !secrets.includes(key));
  return spread(`pick(values, ${wanted(others)})`, secrets.length > 0 && `pick(config, ${wanted(secrets)})`);
}

export function updateHandler(steps: Steps): string | undefined {
  const { update, fields } = steps.resource;
  if (!update?.body) return undefined;
  const { members: taken, required } = update.body;
  const unsent = unsentIn(fields.filter(({ key }) => taken.has(key)));
  const usesValues = update.operation.method !== "post" || required.length > 0;
  const values =
    usesValues && `const values = updated(state, changes${unsent.length > 0 ? `, ${literal(unsent)}` : ""})`;
  const call = { values: "plan", members: membersOf(steps, update, update.body) };
  if (update.returns === "whole" && !update.task && !update.delayed) {
    return handler("update", [values, opened(steps.call(update, { ...call, type: steps.type }), update.envelope)]);
  }
  return handler("update", [
    values,
    ...steps.send(update, call),
    update.delayed ? steps.until("ready", "plan") : steps.read("plan"),
  ]);
}

export function deleteHandler(steps: Steps): string {
  const { delete: remove } = steps.resource;
  if (remove)
    return handler(
      "delete",
      [...steps.send(remove, { values: "state" }), remove.delayed && steps.until("gone", "state")],
      false,
    );
  const detail = "The API cannot delete it, so it has only been taken out of state, and keeps its values.";
  return handler("delete", [`diagnostics.warn("The object is still there", { detail: ${text(detail)} })`]);
}

/** With its option, if it needs one. Objects that a secret names have no identity to be matched by. */
export function readAllHandler(steps: Steps): string[] {
  const { list, keys } = steps.resource;
  if (!list || keys.some((key) => steps.field(key)?.sensitive)) return [];
  const all = handler("readAll", [listCode(list, { values: "within", type: steps.type }, steps.connection)]);
  return list.within.length > 0 ? [all, `readAllWithin: ${literal(list.within)}`] : [all];
}
