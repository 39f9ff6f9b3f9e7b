/** A small shell beside the provider does what the provider cannot when it has crashed, or is stuck in a loop. */
import type { Spilled } from "./spill.ts";

/**
 * It waits for the line that an orderly exit writes. If its input ends without one, it tells Terraform, whose crash
 * report shows what follows "panic: ", and adds Bun's own report from descriptor 3. After a second Ctrl-C Terraform
 * wants no more replies, but waits for the process, so that gets two seconds to end.
 */
const SCRIPT = `
trap '' HUP TERM PIPE
interrupt() {
  if [ -n "$warned" ] && [ -z "$timer" ]; then (sleep 2; kill -9 $PPID) >/dev/null 3<&- & timer=$!; fi
  warned=1 interrupted=1
}
trap interrupt INT
until interrupted=; read -r orderly || [ -z "$interrupted" ]; do :; done
if [ -n "$timer" ]; then kill -9 $timer; exit; fi
if [ -n "$orderly" ]; then exit; fi
echo "panic: the provider ended abruptly: it crashed in native code, ran out of memory or was killed"
while IFS= read -r line; do
  case $line in "Bun v"* | "panic(main thread): "* | "panic: "* | " https://bun.report/"*) echo "$line" ;; esac
done <&3
`;

/** Gives a function that ends it and waits for that, so that no zombie is left where nothing reaps orphans. */
export function startWatchdog({ realStderr, stderrFile }: Spilled): (() => Promise<unknown>) | undefined {
  try {
    const watchdog = Bun.spawn(["/bin/sh", "-c", SCRIPT], {
      stdio: ["pipe", realStderr, "ignore", stderrFile],
      env: { PATH: process.env.PATH },
    });
    const dismiss = (): Promise<unknown> => {
      if (watchdog.exitCode === null && watchdog.signalCode === null) {
        watchdog.stdin.write("orderly\n");
        watchdog.stdin.flush();
      }
      return watchdog.exited;
    };
    process.on("exit", dismiss);
    return dismiss;
  } catch {
    // Without a shell the provider works all the same.
    return undefined;
  }
}
