/** What the three providers for the loopback API have in common: all but the handlers. */
import { defineProvider, t } from "terrabun";
import { restClient } from "terrabun/rest";

export interface Item {
  id: string;
  name: string;
  size?: number;
  tags?: Record<string, string>;
  rules?: { port: number; cidr: string }[];
}

export const bench = defineProvider({
  address: "example.com/test/bench",
  // A plan of new objects makes no request, and so runs without an API.
  configure: () => restClient({ baseUrl: process.env.BENCH_API ?? "http://api.invalid" }),
});

export const schema = {
  id: t.string().computed().stable(),
  name: t.string(),
  size: t.number().optional(),
  tags: t.map(t.string()).optional(),
  rules: t.list(t.object({ port: t.number(), cidr: t.string() })).optional(),
};
