/** Reads a reply's body without rounding its numbers. */
import { ProviderError } from "../provider/errors.ts";
import { parseJson } from "../values/json.ts";
import { type Decimal, isWhole } from "../values/number.ts";
import type { Reply } from "./transport/exchange.ts";
import { describeUrl } from "./url.ts";

/** So many digits tell any two doubles apart, and servers print that many. */
const DOUBLE_DIGITS = 17;

const significant = (text: string): string => text.replace(/e.*|\D/g, "").replace(/^0+/, "");

/** A fraction that is only a double printed at length stays a number, which is what `t.number()` takes. */
function exactly(value: Decimal): bigint | number | string {
  if (isWhole(value)) return BigInt(value.text);
  const [nearest, digits] = [Number(value.text), significant(value.text)];
  const printed = significant(nearest.toPrecision(Math.min(digits.length, 100)));
  return digits.length <= DOUBLE_DIGITS || printed === digits ? nearest : value.text;
}

/** The parsed JSON, else the text, or `undefined` if there is none. */
export function bodyOf({ text }: Reply): { body: unknown; fits: boolean } {
  try {
    return { body: text.trim() === "" ? undefined : parseJson(text, exactly), fits: true };
  } catch {
    return { body: text, fits: false };
  }
}

/** Some APIs label their JSON as HTML, so the label counts only for what does not start as JSON does. */
export const isHtml = ({ response, text }: Reply): boolean =>
  !/^\s*[[{]/.test(text) &&
  (/html/i.test(response.headers.get("content-type") ?? "") || /<(?:!doctype html|html|body|h1)\b/i.test(text));

/** A page is likely a sign-in form. A bare "OK" is none, although some frameworks label any text as HTML. */
const isPage = (reply: Reply): boolean => isHtml(reply) && (Boolean(reply.redirected) || /<\w/.test(reply.text));

/** The data of a successful reply. */
export function dataOf(method: string, reply: Reply, acceptText = false): unknown {
  const { body, fits } = bodyOf(reply);
  if (fits) return body;
  if (acceptText && !isPage(reply)) return body;
  if (method === "DELETE" && !isPage(reply)) return undefined;
  const { status, headers } = reply.response;
  throw new ProviderError("The API's reply is not JSON", {
    detail:
      `${reply.request.method} ${describeUrl(reply.request.url)} answered ${status} with ` +
      `${headers.get("content-type") ?? "no content type"}. ` +
      (isPage(reply)
        ? "That is a page, such as one for signing in. Check the endpoint, the credentials and any proxy."
        : "Check the endpoint. Other content is read with client.fetch.") +
      (method === "POST" ? " The request may have been carried out." : ""),
  });
}
