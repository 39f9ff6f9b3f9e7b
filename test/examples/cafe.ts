import { Workspace } from "terrabun/testing";
import { startCafe } from "../../examples/cafe/api/server.ts";
import { build } from "../support/build.ts";

export const CAFE = "examples/cafe/src/index.ts";
export const TOKEN = "token-for-the-tests";

/** An API of its own, and a workspace in which the compiled cafe talks to it. */
export async function openCafe({ entry = [CAFE], brewMs = 0 } = {}) {
  const provider = await build(entry);
  const api = startCafe({ token: TOKEN, brewMs });
  const workspace = await Workspace.create({ provider, env: { CAFE_ENDPOINT: api.url, CAFE_TOKEN: TOKEN } });
  return {
    api,
    workspace,
    ids: (table: "orders" | "baristas" | "tokens") => api.db.query(`SELECT id FROM ${table}`).values().flat(),
    async [Symbol.asyncDispose]() {
      await workspace.close();
      await api[Symbol.asyncDispose]();
    },
  };
}
