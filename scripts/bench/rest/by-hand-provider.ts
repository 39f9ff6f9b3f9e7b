/** The item with handlers that make the same requests as `restResource`, and little else. */
import { NotFoundError, ProviderError } from "terrabun";
import type { RestClient } from "terrabun/rest";
import { bench, type Item, schema } from "./shared.ts";

const getItem = (client: RestClient, id: string): Promise<Item> => client.get<Item>("/items/{id}", { path: { id } });

async function isGone(client: RestClient, id: string): Promise<boolean> {
  try {
    await getItem(client, id);
    return false;
  } catch (error) {
    if (error instanceof NotFoundError) return true;
    throw error;
  }
}

export default bench.module([
  bench.resource({
    name: "item",
    schema,
    async create({ client, plan, checkpoint }) {
      const { id } = await client.post<Item>("/items", { body: plan });
      checkpoint({ id });
      return getItem(client, id);
    },
    read: ({ client, state }) => getItem(client, state.id),
    async update({ client, state, changes }) {
      await getItem(client, state.id);
      await client.patch("/items/{id}", { path: state, body: changes.patch });
      return getItem(client, state.id);
    },
    async delete({ client, state }) {
      await getItem(client, state.id);
      await client.delete("/items/{id}", { path: state });
      if (!(await isGone(client, state.id))) throw new ProviderError("The item is still there");
    },
    import: "id",
  }),
]);
