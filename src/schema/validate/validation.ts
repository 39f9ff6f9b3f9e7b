import { valueKey } from "../../values/equal.ts";
import type { Path } from "../../values/path.ts";
import {
  childAt,
  childrenOf,
  holdsUnknown,
  isList,
  isMembers,
  isNull,
  isUnknown,
  type Members,
  type Value,
} from "../../values/value.ts";
import { defaultOf, INVALID } from "../convert/from-plain.ts";
import { pathInNames } from "../convert/paths.ts";
import { showValue } from "../convert/show.ts";
import { toUnconverted } from "../convert/to-plain.ts";
import { isChosen } from "../convert/unset-and-empty.ts";
import { type Attribute, childOf, isComputedBlock } from "../define/attribute.ts";
import { type Check, isStandardSchema, type StandardResult } from "../define/check-types.ts";
import { kindProblem } from "./kind-problem.ts";
import { isSiblingRule, isValueRule } from "./rule-kinds.ts";

/**
 * Something wrong with a value, or worth a warning.
 *
 * @example
 * for (const { path, message } of await validate(schema, input)) console.error(path.join("."), message);
 */
export interface Problem {
  readonly severity: "error" | "warning";
  readonly path: Path;
  readonly message: string;
}

/** A warning also says what the attribute is, for a summary. */
type Finding = Problem & { readonly is?: "deprecated" | "stored in state" };

/** Whether a configured object sets the member with this dotted name; `undefined` while that is unknown. */
export function isSetIn(object: Attribute, config: Value, name: string): boolean | undefined {
  let [attribute, value]: [Attribute | undefined, Value] = [object, config];
  for (const step of name.split(".")) {
    [attribute, value] = [attribute?.members.get(step), childAt(value, step) ?? null];
    if (isUnknown(value)) return undefined;
  }
  return attribute !== undefined && isChosen(attribute, value);
}

/** The features that an older Terraform lacks. */
interface Allowed {
  readonly writeOnlyAttributesAllowed: boolean;
  readonly computedBlocksAllowed: boolean;
}

/** Checks a configuration against its schema, collecting every problem. What is unknown is left for a later run. */
export class Validation {
  readonly problems: Finding[] = [];
  /** Checks that answer later. `problems` is complete once these have settled. */
  readonly pending: Promise<void>[] = [];

  constructor(readonly allowed: Allowed = { writeOnlyAttributesAllowed: true, computedBlocksAllowed: true }) {}

  #error(path: Path, message: string): void {
    this.problems.push({ severity: "error", path, message });
  }

  /** Checks a value that is present. */
  value(attribute: Attribute, value: Value, path: Path): void {
    if (isNull(value) || isUnknown(value)) return;
    const before = this.problems.length;
    const wrong = kindProblem(attribute, value);
    if (wrong) this.#error(path, wrong);
    for (const [key, child] of childrenOf(value)) {
      const part = childOf(attribute, key);
      if (part) this.#part(part, child, [...path, key], attribute.element !== undefined || isList(value));
    }
    if (isMembers(value) && !attribute.element) this.#siblings(attribute, value, path);
    if (isList(value)) this.#keys(attribute, value, path);
    if (!attribute.spec.checks || holdsUnknown(value)) return;

    // An author's check is promised a value of its type, so it waits until the parts are sound.
    const sound = !this.problems.slice(before).some(({ severity }) => severity === "error");
    for (const check of attribute.spec.checks) {
      if (isValueRule(check) ? !wrong : sound) this.#check(check, attribute, value, path);
    }
  }

  #part(attribute: Attribute, value: Value, path: Path, positional: boolean): void {
    const { spec } = attribute;
    if (value === INVALID) return;
    if (isNull(value) && attribute.configurable && !attribute.optional && !spec.nullable) {
      this.#error(path, positional ? "An element cannot be null." : "A value is required, and it cannot be null.");
    } else if (isChosen(attribute, value)) {
      if (!attribute.configurable) {
        this.#error(path, "The provider sets this attribute. Remove it from the configuration.");
        return;
      }
      if (spec.writeOnly && !this.allowed.writeOnlyAttributesAllowed) {
        this.#error(
          path,
          "Write-only attributes need Terraform or OpenTofu 1.11 or later. Upgrade, or leave it unset.",
        );
      }
      if (spec.deprecated !== undefined && !isUnknown(value)) {
        this.problems.push({ severity: "warning", path, is: "deprecated", message: spec.deprecated });
      }
    } else if (isComputedBlock(attribute) && !this.allowed.computedBlocksAllowed) {
      const otherwise = attribute.configurable ? "Upgrade, or write the block." : "Upgrade.";
      this.#error(path, `Leaving a block to the provider needs Terraform 1.16 or later. ${otherwise}`);
    }
    this.value(attribute, value, path);
  }

  #siblings(parent: Attribute, members: Members, path: Path): void {
    const isSet = (name: string): boolean | undefined => isSetIn(parent, members, name);
    let said: Set<string> | undefined;
    for (const [name, { spec }] of parent.members) {
      for (const rule of spec.checks?.filter(isSiblingRule) ?? []) {
        const message =
          rule.writeOnlyAdvice && !this.allowed.writeOnlyAttributesAllowed ? undefined : rule.relate(name, isSet);
        if (message === undefined || said?.has(message)) continue;
        said = (said ?? new Set()).add(message);
        const at = [...path, name];
        if (rule.writeOnlyAdvice) this.problems.push({ severity: "warning", path: at, is: "stored in state", message });
        else this.#error(at, message);
      }
    }
  }

  #keys({ spec: { key: name }, element }: Attribute, items: readonly Value[], path: Path): void {
    const member = name === undefined ? undefined : element?.members.get(name);
    if (name === undefined || !member) return;
    const seen = new Set<string>();
    for (const [index, item] of items.entries()) {
      const key = childAt(item, name) ?? (isMembers(item) ? defaultOf(member) : null);
      if (isNull(key) || holdsUnknown(key) || seen.size < seen.add(valueKey(member.type, key)).size) continue;
      this.#error(
        [...path, index, name],
        `Another element has the ${name} ${showValue(member, key)}. Each needs its own.`,
      );
    }
  }

  #check(check: Check<unknown>, attribute: Attribute, value: Value, path: Path): void {
    const failed = (error: unknown): void => this.#error(path, error instanceof Error ? error.message : String(error));
    const settle = <T>(outcome: T | Promise<T>, report: (settled: T) => void): void => {
      if (outcome instanceof Promise) this.pending.push(outcome.then(report, failed));
      else report(outcome);
    };
    const verdict = (message: unknown): void => {
      if (typeof message === "string" && message !== "") this.#error(path, message);
    };
    const issues = (result: StandardResult): void => {
      for (const issue of result.issues ?? []) {
        const keys = (issue.path ?? []).map((step) => (typeof step === "object" ? step.key : step));
        const inside = keys.map((key) => (typeof key === "number" ? key : String(key)));
        this.#error([...path, ...pathInNames(attribute, inside)], issue.message);
      }
    };
    try {
      if (isStandardSchema(check))
        settle(check["~standard"].validate(toUnconverted(attribute, value, "config")), issues);
      else if (typeof check === "function") settle(check(toUnconverted(attribute, value, "config")), verdict);
      else if (isValueRule(check)) verdict(check.test(value, attribute));
    } catch (error) {
      failed(error);
    }
  }
}
