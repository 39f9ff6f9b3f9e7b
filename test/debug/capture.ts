import { afterEach } from "bun:test";
import { setOutput } from "../../src/log/output.ts";

const WITHOUT_LEVELS = { TF_LOG: "", TF_LOG_PROVIDER: "" };

/** Gives a function that logs to a list under the given variables, until the test ends. */
export function logCapture() {
  const before = { ...process.env };
  const changed = new Set<string>();
  afterEach(() => {
    for (const name of changed) {
      if (before[name] === undefined) delete process.env[name];
      else process.env[name] = before[name];
    }
    setOutput({ name: "provider", reader: "terraform" });
  });
  return (env: Record<string, string> = { TF_LOG: "trace" }, reader: "terraform" | "person" = "terraform") => {
    for (const [name, value] of Object.entries({ ...WITHOUT_LEVELS, ...env })) {
      changed.add(name);
      process.env[name] = value;
    }
    const lines: string[] = [];
    setOutput({ name: "my-cloud", reader, write: (line) => lines.push(line) });
    return { lines, entries: () => lines.map((line) => JSON.parse(line)) };
  };
}
