import { closeSync, constants, openSync, writeSync } from "node:fs";

/** Where standard error really goes, once descriptor 2 has been given to something else. */
let realStderr = 2;

/** Writes to the process's real output at once, so that nothing is lost at exit. A closed pipe is not an error. */
export function writeFully(descriptor: 1 | 2, text: string): void {
  let rest: Uint8Array = Buffer.from(text);
  while (rest.length > 0) {
    try {
      rest = rest.subarray(writeSync(descriptor === 2 ? realStderr : descriptor, rest));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
      Bun.sleepSync(1);
    }
  }
}

/** Gives the real standard error a second descriptor, which no child inherits. It throws where that cannot be done. */
export function setStderrAside(): number {
  realStderr = openSync("/dev/fd/2", constants.O_WRONLY | constants.O_APPEND | constants.O_NONBLOCK);
  return realStderr;
}

/** Makes a standard descriptor append to `path`. An open takes the lowest free one, unless another thread is quicker. */
export function redirect(descriptor: 1 | 2, path: string): void {
  closeSync(descriptor);
  for (let tries = 0; tries < 100; tries++) {
    const opened = openSync(path, "a");
    if (opened === descriptor) return;
    closeSync(opened);
    Bun.sleepSync(1);
  }
}
