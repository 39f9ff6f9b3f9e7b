import { joinImportId } from "../../lifecycle/operations/resource/import.ts";
import { Module } from "../../provider/module.ts";
import type { ResourceDefinition } from "../../provider/resource.ts";
import { alike } from "../../schema/compare/compare.ts";
import { MEANING } from "../../schema/compare/comparison.ts";
import { fromJson } from "../../values/json.ts";
import { section } from "../failure.ts";
import { isIgnored, withoutIgnored, withoutUnreadable } from "../ignore.ts";
import type { ProviderSource } from "../terraform/providers.ts";
import { readState, type State, type StateResource } from "../terraform/state.ts";
import type { Workspace } from "../terraform/workspace.ts";
import { changed, formatDifferences } from "./differences.ts";
import { expectDiagnostics, failed } from "./expectations.ts";
import type { ImportStep } from "./options.ts";
import { COPY, copyWithout, plainCopy } from "./state-copy.ts";

function definitionOf(providers: readonly ProviderSource[], type: string | undefined): ResourceDefinition | undefined {
  return providers
    .flatMap((provider) => (provider instanceof Module ? provider.parts : []))
    .flatMap(({ definitions }) => definitions)
    .find((definition): definition is ResourceDefinition => definition.kind === "resource" && definition.name === type);
}

function idOf(step: ImportStep, state: State, definition: ResourceDefinition | undefined): string {
  if (typeof step.id === "string") return step.id;
  const values = state.get(step.import);
  if (step.id) return step.id(values);
  const names = typeof definition?.import === "object" ? definition.import : ["id"];
  const unset = names.find((name) => values[name] === undefined || values[name] === null);
  if (unset === undefined) return joinImportId(names.map((name) => String(values[name])));
  throw new Error(`${step.import} has no \`${unset}\` to import it by. Give the step an \`id\`.`);
}

function verify(step: ImportStep, before: StateResource, after: StateResource, definition?: ResourceDefinition): void {
  const ignored = ["timeouts", ...(step.ignore ?? [])];
  const equivalent = (name: string): boolean => {
    const attribute = definition?.block.root.members.get(name);
    if (!attribute) return false;
    const [a = null, b = null] = [before, after].map(({ values }) =>
      withoutUnreadable(attribute, withoutIgnored(fromJson(attribute.type, values[name]), ignored, [name])),
    );
    return alike(attribute, a, b, MEANING);
  };
  const differences = [...changed(before.values, after.values)].filter(
    ({ path }) => !isIgnored(path, ignored) && !equivalent(String(path[0])),
  );
  if (differences.length === 0) return;
  const diff = formatDifferences(differences, [...before.sensitivePaths, ...after.sensitivePaths]);
  const advice =
    "Have `read` return these, or mark those that the API cannot give .unreadable(), or name them in the step's `ignore`.";
  throw new Error(
    `${section(`Importing ${step.import} gives other values (- applied, + imported):`, diff)}\n\n${advice}`,
  );
}

/** Imports into a copy of the state, so that a failed import cannot lose the object. Gives that copy. */
export async function importStep(
  workspace: Workspace,
  step: ImportStep,
  state: State,
  providers: readonly ProviderSource[],
): Promise<State> {
  const before = state.resources[step.import];
  const definition = definitionOf(providers, before?.type);
  const id = idOf(step, state, definition);
  await copyWithout(workspace, step.import, before !== undefined);

  const outcome = await workspace.import(step.import, id, { args: [`-state=${COPY}`], allowErrors: true });
  expectDiagnostics(step, outcome);
  if (failed(outcome)) return state;
  const imported = await readState(
    await plainCopy(workspace),
    async () => (await workspace.run("show", "-json", COPY)).stdout,
  );
  const after = imported.resources[step.import];
  if (before && after) verify(step, before, after, definition);
  return imported;
}
