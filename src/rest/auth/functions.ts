/** Calls the functions that an author gave for `auth.bearer` and `auth.header`. */
import { ProviderError } from "../../provider/errors.ts";
import { triesBehind } from "../../provider/retry.ts";
import { runningHandler } from "../../provider/running-handler.ts";
import { describeFound, isPlainObject } from "../../values/describe.ts";
import type { Auth, AuthFunction } from "../options.ts";
import { checkHeaders, invalid } from "../settings.ts";
import { untilAborted } from "../transport/waiting.ts";
import type { Source } from "./login.ts";

/** No handler's signal ends the shared call, so without a limit one stall would block every later request. */
const LIMIT_MINUTES = 5;

/** It has no `status` and is never `not_found`, since a failed login says nothing about any object. */
function failure(option: string, thrown: unknown): ProviderError {
  const cause = runningHandler()?.mapError(thrown) ?? thrown;
  const known = cause instanceof ProviderError ? cause : undefined;
  const error = new ProviderError("Cannot get credentials for the API", {
    detail: `The provider's function for ${option} failed.`,
    code: known?.code === "not_found" ? undefined : known?.code,
    retryAfter: known?.retryAfter,
    cause,
  });
  triesBehind.set(error, triesBehind.get(Object(cause)) ?? 1);
  return error;
}

async function call(option: string, give: AuthFunction<unknown>, refused: boolean): Promise<unknown> {
  const clock = new AbortController();
  const expire = (): void =>
    clock.abort(new ProviderError(`It took over ${LIMIT_MINUTES} minutes`, { code: "deadline_exceeded" }));
  const timer = setTimeout(expire, LIMIT_MINUTES * 60_000).unref();
  try {
    return await untilAborted(Promise.try(give, { refused }), clock.signal);
  } catch (thrown) {
    throw failure(option, thrown);
  } finally {
    clearTimeout(timer);
  }
}

/** A request that lost its credentials by accident might get a 404 for an object that exists. */
function textOf(option: string, value: unknown): string | null {
  if (value === null) return null;
  if (typeof value === "string" && value.trim() !== "") return value.trim();
  const found = typeof value === "string" ? "an empty string" : describeFound(value);
  throw invalid(option, `Its function gave ${found}. Return the credential as a string, or null to send none.`);
}

function bearerSource(give: AuthFunction<unknown>): Source {
  return async (refused) => {
    const token = textOf("auth.bearer", await call("auth.bearer", give, refused));
    return checkHeaders({ authorization: token && `Bearer ${token}` });
  };
}

function oneHeaderSource(name: string, give: AuthFunction<unknown>): Source {
  const option = `auth.header["${name}"]`;
  return async (refused) => checkHeaders({ [name]: textOf(option, await call(option, give, refused)) });
}

function allHeadersSource(give: AuthFunction<unknown>): Source {
  return async (refused) => {
    const given = await call("auth.header", give, refused);
    if (given === null) return new Headers();
    if (!isPlainObject(given)) {
      throw invalid("auth.header", `Its function gave ${describeFound(given)}. Return an object of values by name.`);
    }
    const values = Object.entries(given).map(([name, value]) => [name, textOf(`auth.header["${name}"]`, value)]);
    return checkHeaders(Object.fromEntries(values));
  };
}

function headerSources(header: Auth["header"]): Source[] {
  if (typeof header === "function") return [allHeadersSource(header)];
  return Object.entries(header ?? {}).flatMap(([name, value]) =>
    typeof value === "function" ? [oneHeaderSource(name, value)] : [],
  );
}

export function functionSources({ bearer, header }: Auth): Source[] {
  const sources = headerSources(header);
  return typeof bearer === "function" ? [...sources, bearerSource(bearer)] : sources;
}
