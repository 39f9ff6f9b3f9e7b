import { defineProvider, t } from "terrabun";

export const settings = { greeting: t.string().default("hello") };

const echo = defineProvider({
  address: "example.com/test/echo",
  schema: settings,
  configure: ({ config }) => `first ${config.greeting}`,
});

const meeting: (() => void)[] = [];

export default echo.module([
  echo.resource({
    name: "text",
    schema: {
      text: t.string(),
      limits: t.object({ soft: t.int(), hard: t.int().optional() }).optional(),
      client: t.string().computed().stable(),
      sha256: t.string().computed(),
    },
    create: ({ client, plan }) => ({ client, sha256: Bun.SHA256.hash(plan.text, "hex") }),
    read: ({ state }) => state,
    delete() {},
  }),
  echo.dataSource({
    name: "meeting",
    schema: { text: t.string(), together: t.int(), sha256: t.string().computed() },
    // No read ends until `together` of them are in flight.
    async read({ config }) {
      await new Promise<void>((resolve) => {
        if (meeting.push(resolve) >= config.together) for (const leave of meeting.splice(0)) leave();
      });
      return { sha256: Bun.SHA256.hash(config.text, "hex") };
    },
  }),
  echo.dataSource({
    name: "variable",
    schema: { name: t.string(), value: t.string().computed().nullable() },
    read: ({ config }) => ({ value: process.env[config.name] ?? null }),
  }),
]);
