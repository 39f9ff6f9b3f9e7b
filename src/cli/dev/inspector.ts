import inspector from "node:inspector";

/** Where Chrome and VS Code look by default. */
export const DEFAULT_PORT = 9229;

/** Reads the value of `--inspect`. It takes no host: whoever reaches the inspector can run code as the user. */
export function inspectorPort(value: unknown): number | undefined {
  if (value === false) return undefined;
  if (value === true || value === "") return DEFAULT_PORT;
  if (/^\d+$/.test(String(value)) && Number(value) <= 65_535) return Number(value);
  throw new Error(`--inspect takes a port on 127.0.0.1, such as --inspect=9230, not ${JSON.stringify(value)}.`);
}

/** Lets a debugger attach. Only modules that are imported afterwards carry their source maps. */
export function openInspector(port: number): void {
  inspector.open(port, "127.0.0.1");
  if (!inspector.url()) throw new Error(`Port ${port} is taken. Give --inspect another, or 0 for any.`);
}

export const waitForDebugger = (): void => inspector.waitForDebugger();
