import { ProviderError } from "../../provider/errors.ts";

export type DeferReason = "providerConfigUnknown" | "absentPrerequisite";

/** The `defer` that handlers are given. */
export type Defer = (reason: string) => never;

/** Thrown to put an operation off. Where Terraform cannot defer, it is shown as the error that it is. */
export class Deferral extends ProviderError {
  private constructor(
    readonly reason: DeferReason,
    summary: string,
    detail: string,
  ) {
    super(summary, { detail, code: "failed_precondition" });
  }

  static unknownConfig(attributes: readonly string[]): Deferral {
    const names = attributes.map((name) => `\`${name}\``).join(", ");
    const detail =
      `This needs the provider's client, but ${names} in the provider block will only be known after apply. ` +
      "If it comes from a resource, apply that first, with -target. If it comes from a function such as timestamp() or " +
      "uuid(), it is never known in a plan: give it a value that is, such as plantimestamp(), or pass -refresh=false." +
      "\n\nTo mend the provider: if `configure` can do without the value, mark the attribute .mayBeUnknown().";
    return new Deferral("providerConfigUnknown", "The provider's configuration is not known yet", detail);
  }

  static prerequisite(reason: string): Deferral {
    return new Deferral("absentPrerequisite", reason, "Apply what this depends on first, with -target.");
  }
}
