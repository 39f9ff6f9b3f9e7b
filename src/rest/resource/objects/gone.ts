/** The signs by which an API that still answers for an object says that it has been deleted. */
import { parseHttpDate } from "../../../http/date.ts";
import { foldKey } from "../../../log/secret-keys.ts";
import { dataAt } from "../../place.ts";
import { toJson } from "../../request/encode.ts";
import type { Gone } from "../options.ts";
import type { Run, Values } from "../run.ts";
import { isAmong } from "../waits/statuses.ts";

const STATUS_KEY = /^(?:status|state|phase|lifecyclestate|lifecyclestatus)$/;
/** `terminated` is not among them, since some APIs say that of a machine that is only stopped. */
const DELETED_STATUS = /^(?:deleted|destroyed|purged|removed)$/i;
const DELETING_STATUS =
  /^(?:deleting|destroying|terminating|removing|pending.?delet\w*|delet\w*.?(?:pending|in.?progress))$/i;
const DELETED_FLAG = /^(?:is)?(?:deleted|destroyed)$/;
const DELETION_TIME = /^(?:(?:deleted|destroyed)(?:at|on|time|date)|deletetime|datedeleted|timedeleted)$/;

/** Few keys can be such a sign, and every read comes through here. */
const MAY_BE_A_SIGN = /stat|phase|delet|destroy/i;

function millisecondsOf(time: unknown): number {
  if (!/^\d+(?:\.\d+)?$/.test(String(time))) return parseHttpDate(String(time)) ?? 0;
  // As seconds, a count this large would lie thousands of years ahead.
  return Number(time) < 1e11 ? Number(time) * 1000 : Number(time);
}

/** Some APIs write "never" as the year 1 or 1970, and a time that is yet to come is only a schedule. */
function hasPassed(time: unknown): boolean {
  const moment = millisecondsOf(time);
  // The API's clock may be a little ahead.
  return moment > Date.UTC(1971, 0) && moment < Date.now() + 60_000;
}

function isUsualSign(key: string, value: unknown): boolean {
  if (STATUS_KEY.test(key)) return typeof value === "string" && DELETED_STATUS.test(value);
  if (DELETED_FLAG.test(key)) return value === true;
  return DELETION_TIME.test(key) && hasPassed(value);
}

export function isMarkedDeleted(run: Run, object: Values): boolean {
  const { when } = run.blueprint.gone;
  if (when) return Object.entries(when).some(([place, values]) => isAmong(dataAt(object, place), values));

  for (const key in object) {
    if (!MAY_BE_A_SIGN.test(key) || !isUsualSign(foldKey(key), object[key])) continue;
    // What users set themselves is a setting, which an update can put back.
    if (!run.member(key)?.configurable) return true;
  }
  return false;
}

/** Whether the object shows that its deletion has begun, so that it is worth waiting for. */
export function isBeingDeleted(object: Values): boolean {
  if (dataAt(object, "metadata.deletionTimestamp")) return true;
  return Object.entries(object).some(
    ([key, value]) => STATUS_KEY.test(foldKey(key)) && DELETING_STATUS.test(`${value}`),
  );
}

/** The resource's `gone` as the client takes it. */
export function goneByStatus({
  status,
  message,
}: Gone): ((reply: { status: number; body: unknown }) => boolean) | undefined {
  if (!status) return undefined;
  return (reply) => {
    const text = typeof reply.body === "string" ? reply.body : (toJson(reply.body, () => true) ?? "");
    return status.includes(reply.status) && text.includes(message ?? "");
  };
}
