/** An attribute as inferred, before it is written as a builder. */
import type { Limits } from "../read/shape.ts";

export type ScalarKind = "string" | "timestamp" | "ip" | "cidr" | "bool" | "int" | "bigint" | "number";

export type FieldType =
  | {
      readonly kind: ScalarKind;
      readonly limits: Limits;
      readonly format?: string | undefined;
      readonly choices?: readonly (string | number)[] | undefined;
    }
  | { readonly kind: "enum"; readonly choices: readonly string[] }
  | { readonly kind: "json" | "dynamic" }
  | {
      readonly kind: "list" | "set" | "map";
      readonly element: FieldType;
      readonly nullableElement: boolean;
      readonly limits: Limits;
    }
  | { readonly kind: "object"; readonly fields: readonly Field[] }
  | { readonly kind: "union"; readonly fields: readonly Field[]; readonly tag: string | undefined };

export interface Field {
  /** The API's name for it. */
  readonly key: string;
  /** Terraform's. */
  readonly name: string;
  readonly type: FieldType;
  /** `open` is optional and computed. */
  readonly presence: "required" | "optional" | "default" | "open" | "computed";
  readonly default?: unknown;
  /** Whether it is part of the object's path, and so is never null. */
  readonly identifies?: boolean;
  readonly stable?: boolean;
  readonly replaces?: boolean;
  readonly unreadable?: boolean;
  readonly resets?: boolean;
  readonly sensitive?: boolean;
  readonly deprecated?: boolean;
  readonly description?: string | undefined;
  readonly examples: readonly unknown[];
}

export const isSettable = ({ presence }: Field): boolean => presence !== "computed";

export const isNumeric = ({ kind }: FieldType): boolean => kind === "int" || kind === "bigint" || kind === "number";
