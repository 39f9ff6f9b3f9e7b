/** The item with one request for each handler. It takes the API's word for every write. */
import { bench, type Item, schema } from "./shared.ts";

export default bench.module([
  bench.resource({
    name: "item",
    schema,
    create: ({ client, plan }) => client.post<Item>("/items", { body: plan }),
    read: ({ client, state }) => client.get<Item>("/items/{id}", { path: state }),
    update: ({ client, state, changes }) => client.patch<Item>("/items/{id}", { path: state, body: changes.patch }),
    delete: ({ client, state }) => client.delete("/items/{id}", { path: state }),
    import: "id",
  }),
]);
