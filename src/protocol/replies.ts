import type { Call } from "../lifecycle/call/call.ts";
import { masked } from "../lifecycle/call/diagnostic.ts";
import { takeUncaught } from "../lifecycle/call/uncaught-errors.ts";
import type { Path } from "../values/path.ts";
import type { FunctionError } from "./generated/tfplugin6.ts";
import type { MethodName, ResponseOf } from "./handlers/handler.ts";
import { encodeDiagnostics } from "./wire-values.ts";

/** A function has room for one error and no warnings, so errors are joined and warnings go to the log. */
export function functionError(call: Call, argumentAt: (path: Path) => number | undefined): FunctionError | undefined {
  const diagnostics = call.takeDiagnostics();
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  for (const { severity, summary, detail } of diagnostics)
    if (severity === "warning") call.log.warn(summary, { detail });
  if (!errors[0]) return undefined;
  // Terraform ends the sentence itself. A stack trace starts with its error's message.
  const text = errors
    .map(({ summary, detail }) =>
      detail.includes(`: ${summary}\n`) ? detail : [summary, detail].filter(Boolean).join(": "),
    )
    .join("\n")
    .replace(/\.$/, "");
  return { text, functionArgument: argumentAt(errors[0].path) };
}

/** Modules that share a schema would otherwise each report the same problem. */
function diagnosticsOf(call: Call): ReturnType<typeof encodeDiagnostics> {
  const all = [...call.takeDiagnostics(), ...takeUncaught().map(masked)];
  return encodeDiagnostics(
    call,
    all.length < 2 ? all : [...new Map(all.map((one) => [JSON.stringify(one), one])).values()],
  );
}

type Closing = { readonly [M in MethodName]?: (call: Call, response: ResponseOf<M>) => ResponseOf<M> | undefined };

/** The responses that do not simply end with a list of diagnostics. A stream with nothing more to say just ends. */
const CLOSING: Closing = {
  callFunction: (call, response) => ({ ...response, error: response.error ?? functionError(call, () => undefined) }),
  invokeAction: (call) => ({ completed: { diagnostics: diagnosticsOf(call) } }),
  listResource(call, response) {
    const diagnostic = diagnosticsOf(call);
    return diagnostic.length > 0 ? { ...response, diagnostic } : undefined;
  },
  // Terraform wants a range in every chunk but one with an error.
  readStateBytes: (call, response) => (call.failed ? { ...response, diagnostics: diagnosticsOf(call) } : undefined),
  // Terraform crashes without capabilities.
  configureStateStore: (call, response) => ({
    capabilities: response.capabilities ?? { chunkSize: 0 },
    diagnostics: diagnosticsOf(call),
  }),
};

/** The last message of a call: the handler's response with the call's diagnostics in their place. */
export function closingMessage<M extends MethodName>(
  name: M,
  call: Call,
  response: ResponseOf<M>,
): ResponseOf<M> | undefined {
  const close: Closing[M] = CLOSING[name];
  return close ? close(call, response) : { ...response, diagnostics: diagnosticsOf(call) };
}
