import { snapshot } from "./snapshot.ts";

const framesOf = (error: Error): string[] =>
  String(error.stack ?? "")
    .split("\n")
    .filter((line) => /^\s+at /.test(line));

const placeOf = (frame: string): string => frame.replace(/^\s+at (?:async )?(?:[^(]* \()?/, "");

/** Where the SDK's sources are, as stacks spell it: that differs between a checkout, a package and an executable. */
function sdkFolder(): string | undefined {
  return /^(.*)log[\\/]stack\.ts:/.exec(placeOf(framesOf(new Error())[0] ?? ""))?.[1];
}

/** The frames that an author can do something about. If there are none, the fault is ours and all of them matter. */
function authorFrames(frames: string[]): string[] {
  const sdk = sdkFolder();
  const kept = frames.filter((frame) => {
    const place = placeOf(frame);
    const internal = /^(?:native|unknown|:\d|node:|internal:|bun:)|@grpc[\\/]grpc-js[\\/]/.test(place);
    return !internal && !(sdk && place.startsWith(sdk));
  });
  return kept.length > 0 ? kept : frames;
}

/** An error's message and stack. Bun leaves the message out of some stacks, and some errors have none. */
export function stackOf(error: unknown): string {
  try {
    if (error instanceof Error) return [`${error.name}: ${error.message}`, ...authorFrames(framesOf(error))].join("\n");
  } catch {
    // Throwing while an uncaught error is reported would end the process, with every call in flight.
  }
  return typeof error === "string" ? error : JSON.stringify(snapshot(error));
}
