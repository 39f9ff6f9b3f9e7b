/** The client credentials grant of OAuth 2. */
import { pinSecret } from "../../log/secrets.ts";
import { ProviderError } from "../../provider/errors.ts";
import { triesBehind } from "../../provider/retry.ts";
import { messageOf } from "../errors/message.ts";
import { codeOf } from "../failure.ts";
import type { OAuth2Options } from "../options.ts";
import { bodyOf } from "../reply.ts";
import { toParameters } from "../request/encode.ts";
import { checkNames, invalid, isHttp } from "../settings.ts";
import type { Outgoing, Reply } from "../transport/exchange.ts";
import { Pace } from "../transport/pace.ts";
import type { TransportSettings } from "../transport/setup.ts";
import { Transport } from "../transport/transport.ts";
import { describeUrl, under } from "../url.ts";
import { basicHeader } from "./credentials.ts";
import type { Source } from "./login.ts";

/** No handler's signal ends the shared fetch, so without a limit one stall would block every later request. */
const TOKEN_TIMEOUT = 60_000;
const RENEWAL_MARGIN = 60_000;

interface Token {
  readonly text: string;
  readonly renewAt: number;
}

function tokenRequest(base: URL, options: OAuth2Options): Outgoing {
  const { tokenUrl, clientId, clientSecret, scopes, params, credentialsIn } = options;
  if (!tokenUrl || !clientId || !clientSecret) {
    throw invalid("auth.oauth2", "Set all of tokenUrl, clientId and clientSecret.");
  }
  const url = tokenUrl.startsWith("/") ? under(base, tokenUrl) : URL.parse(tokenUrl);
  if (!isHttp(url)) throw invalid("auth.oauth2.tokenUrl", "Give an HTTP URL, or a path that starts with a slash.");
  pinSecret(clientSecret);
  const inBody = credentialsIn === "body";
  const headers = new Headers({ "content-type": "application/x-www-form-urlencoded" });
  if (!inBody)
    headers.set("authorization", basicHeader(encodeURIComponent(clientId), encodeURIComponent(clientSecret)));
  const form = toParameters({
    grant_type: "client_credentials",
    scope: scopes?.join(" ") || undefined,
    ...params,
    ...(inBody && { client_id: clientId, client_secret: clientSecret }),
  });
  return { method: "POST", url, headers, body: String(form) };
}

/** Its errors have no `status` and are never `not_found`, since they say nothing about any object. */
function tokenIn(reply: Reply): Token {
  const { ok, status } = reply.response;
  const summary = `Cannot get an OAuth token from ${describeUrl(reply.request.url)}`;
  const fix = reply.note ?? "Check the token URL, the client's id and secret, and the scopes.";
  if (!ok) {
    const code = status === 400 ? "permission_denied" : codeOf(reply);
    const error = new ProviderError(summary, { detail: `It answered ${status}. ${messageOf(reply)}\n\n${fix}`, code });
    triesBehind.set(error, reply.tries);
    throw error;
  }
  const { access_token: text, expires_in: seconds } = Object(bodyOf(reply).body);
  if (typeof text !== "string" || !/^[ -~]+$/.test(text)) {
    throw new ProviderError(summary, { detail: `Its reply has no usable access_token. ${fix}` });
  }
  const life = Number(seconds ?? Number.NaN) * 1000;
  return { text, renewAt: Number.isFinite(life) ? Date.now() + life - Math.min(RENEWAL_MARGIN, life / 2) : Infinity };
}

/** `undefined` if the options name no client, as when users have chosen another way to authenticate. */
export function oauth2Source(base: URL, options: OAuth2Options, api: TransportSettings): Source | undefined {
  checkNames("auth.oauth2", options, ["tokenUrl", "clientId", "clientSecret", "scopes", "params", "credentialsIn"]);
  if (!options.clientId && !options.clientSecret) return undefined;
  const request = tokenRequest(base, options);
  const { origin } = request.url;
  const transport = new Transport({
    origin,
    tlsForOthers: api.tlsForOthers,
    limits: { ...api.limits, timeout: api.limits.timeout ?? TOKEN_TIMEOUT },
    caller: api.caller,
    repeatable: true,
    ...(origin === api.origin
      ? { credentials: api.credentials, tls: api.tls, pace: api.pace }
      : {
          credentials: { headers: new Headers(), query: new URLSearchParams() },
          tls: api.tls && { ...api.tls, ...api.tlsForOthers },
          pace: new Pace(Infinity),
        }),
  });

  let held: Token | undefined;
  return async (refused) => {
    if (refused || !held || Date.now() >= held.renewAt) held = tokenIn(await transport.send(request));
    return new Headers({ authorization: `Bearer ${held.text}` });
  };
}
