/** The benchmark's one resource, whose handlers do no I/O. */
import { defineProvider, t } from "terrabun";

export const bench = defineProvider({ address: "example.com/test/bench" });

export const item = bench.resource({
  name: "item",
  schema: {
    id: t.string().computed(),
    name: t.string(),
    size: t.number().optional(),
    tags: t.map(t.string()).optional(),
    rules: t.list(t.object({ port: t.number(), cidr: t.string() })).optional(),
  },
  create: ({ plan }) => ({ id: plan.name }),
  read: ({ state }) => state,
  update: ({ plan }) => ({ id: plan.name }),
  delete() {},
});
