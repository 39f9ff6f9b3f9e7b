/** The words in which APIs say how far their work is. They match whole: `unsuccessful` is no success. */
import { isNoError } from "../../../http/error-reply.ts";
import { dataAt } from "../../place.ts";
import type { Status } from "../options.ts";

export const SUCCESS: readonly Status[] = [
  true,
  "succeeded",
  "success",
  "successful",
  "done",
  "complete",
  "completed",
  "finished",
  "ok",
];

export const FAILURE: readonly Status[] = [
  ...["failed", "failure", "fail", "error", "errored", "faulted", "unsuccessful"],
  ...["cancelled", "canceled", "aborted", "rejected", "revoked", "expired", "timedout", "timeout"],
];

/** Where tasks usually have their status. */
const STATUS_PLACES = ["status", "state", "phase", "done", "task_status", "taskStatus", "Status", "State"];

/** A task that is merely "completed" may say here that it failed. */
const OUTCOME_PLACES = ["result", "outcome", "conclusion", "exitstatus", "result.status"];

const plain = (status: unknown): string =>
  String(status)
    .toLowerCase()
    .replace(/[\s_-]/g, "");

export const isAmong = (status: unknown, statuses: readonly Status[]): boolean =>
  statuses.some((known) => plain(known) === plain(status));

const isStatus = (value: unknown): boolean => ["string", "number", "boolean"].includes(typeof value);

/** The place of the status in a task's reply, at its top or inside an envelope. */
export function usualStatusPlace(body: unknown): string | undefined {
  const envelopes = ["", ...Object.keys(Object(body)).map((key) => `${key}.`)];
  const places = envelopes.flatMap((envelope) => STATUS_PLACES.map((name) => envelope + name));
  const found = places.filter((place) => isStatus(dataAt(body, place)));
  const inner = found.find((place) => /^(?:data|task|job|operation|action)\./.test(place));
  if (inner !== undefined) return inner;

  // An envelope's own "ok" is about the request, so another status beside it or in its result wins.
  const [first, second = ""] = found;
  const isAboutRequest = first === "status" && isAmong(dataAt(body, first), ["ok", "success"]);
  return isAboutRequest && /^(?:(?:result|response)\.)?[^.]+$/.test(second) ? second : first;
}

/** What holds the status, and with it any error. */
export const holderOf = (body: unknown, statusPlace: string): unknown =>
  dataAt(body, statusPlace.split(".").slice(0, -1).join("."));

/** Whether a task that has ended says beside its status that it went wrong. */
export function endedBadly(task: unknown): boolean {
  if (["error", "errors"].some((name) => !isNoError(dataAt(task, name)))) return true;
  return dataAt(task, "success") === false || OUTCOME_PLACES.some((place) => isAmong(dataAt(task, place), FAILURE));
}
