import { defineProvider } from "terrabun";
import { Workspace } from "terrabun/testing";

/** A workspace with a resource `echo_<name>` for each entry of options. By default, its objects live in state alone. */
export function openEcho(resources: Record<string, object>, config: string, protocol: 5 | 6 = 6): Promise<Workspace> {
  const echo = defineProvider({ address: "terrabun/echo" });
  const handlers = { create: ({ plan }) => plan, read: ({ state }) => state, delete() {} };
  const definitions = Object.entries(resources).map(([name, options]) =>
    echo.resource({ name, ...handlers, ...options }),
  );
  return Workspace.create({ provider: echo.module(definitions), protocol, config });
}
