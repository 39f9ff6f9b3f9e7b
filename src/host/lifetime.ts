import { isAlive } from "../lifecycle/call/processes.ts";
import type { Session } from "../lifecycle/call/session.ts";
import { closeSession } from "../lifecycle/operations/close.ts";
import { reportCrashes } from "./crash.ts";
import { spillOutput } from "./spill.ts";
import { startWatchdog } from "./watchdog.ts";

const POLL_MS = 250;
/** With Terraform gone, no reply can be saved: handlers get only this long to clean up. */
const ORPHAN_MS = 3000;
/** After SIGTERM, Terraform gets this long without a call in flight to collect replies and end the process itself. */
const QUIET_MS = 2000;
/** Terraform connects as soon as it has read the handshake, which it waits this long for. */
const UNCLAIMED_MS = 60_000;

/** Ties the process to Terraform's, and gives the function that ends it in good order. */
export function manageLifetime(session: Session, isClaimed: () => boolean): () => void {
  const spilled = spillOutput();
  const dismissWatchdog = spilled && startWatchdog(spilled);
  process.prependListener("exit", () => {
    for (const call of session.calls) call.releaseLog();
    spilled?.drain();
  });
  // Timers that modules left running must not keep Terraform waiting.
  const exitNow = reportCrashes();
  let _exiting: Promise<never> | undefined;
  const exit = (): void => {
    _exiting ??= closeSession(session)
      .then(dismissWatchdog)
      .catch(() => {})
      .then(() => exitNow());
  };

  const parent = process.ppid;
  let orphanedAt: number | undefined;
  let busyAt: number | undefined;
  process.on("SIGTERM", () => {
    busyAt = performance.now();
    session.stop();
  });
  // A hang-up either ends Terraform, which is noticed below, or under `nohup` must not disturb the run.
  process.on("SIGHUP", () => {});

  setInterval(() => {
    // A child may have printed a secret that its handler has yet to return.
    if (!session.calls.values().some((call) => call.awaitsSecrets)) spilled?.drain();
    const now = performance.now();
    // If Terraform died while this process was starting, the parent above is already its successor.
    if (!isClaimed() && now > UNCLAIMED_MS) exit();
    const idle = session.calls.size === 0;
    // Windows does not give an orphan a new parent.
    if (process.ppid !== parent || (process.platform === "win32" && !isAlive(parent))) {
      orphanedAt ??= now;
      session.stop();
      if (idle || now - orphanedAt > ORPHAN_MS) exit();
    }
    // A state store is needed until the very end, to save what the other providers return.
    if (busyAt === undefined || session.stores.size > 0) return;
    if (!idle) busyAt = now;
    else if (now - busyAt > QUIET_MS) exit();
  }, POLL_MS).unref();
  return exit;
}
