import { defineProvider, t } from "terrabun";
import { settings } from "./echo.ts";

const echo = defineProvider({
  address: "example.com/test/echo",
  schema: settings,
  configure: ({ config }) => `second ${config.greeting}`,
});

export default echo.module([
  echo.dataSource({ name: "client", schema: { client: t.string().computed() }, read: ({ client }) => ({ client }) }),
]);
