/** The provider for the benchmark of `readAll`: one resource behind HTTP, with and without it. */
import { defineProvider, t } from "terrabun";
import { restClient } from "terrabun/rest";

interface Item {
  id: string;
  name: string;
}

const bench = defineProvider({
  address: "example.com/test/bench",
  schema: { endpoint: t.string() },
  configure: ({ config }) => restClient({ baseUrl: config.endpoint }),
});

export default bench.module([
  bench.resource({
    name: "item",
    schema: { id: t.string().computed(), name: t.string() },
    create: ({ plan }) => ({ id: plan.name }),
    read: ({ client, state }) => client.get<Item>("/items/{id}", { path: state }),
    ...(process.env.BENCH_READ_ALL && { readAll: ({ client }) => client.paginate<Item>("/items") }),
    delete() {},
    import: "id",
  }),
]);
