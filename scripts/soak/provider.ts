/** A provider that gives every part of the SDK something new to remember on each call: secrets, private data, logs. */
import { heapStats } from "bun:jsc";
import { defineProvider, t } from "terrabun";

/** Enough for the SDK's store of secrets to fill and turn over many times in one run. */
const SECRETS_PER_KEY = 25;

const leaked: unknown[] = [];

const soak = defineProvider({ address: "example.com/test/soak" });

export default soak.module([
  soak.resource({
    name: "key",
    schema: { name: t.string(), secrets: t.list(t.string()).computed().stable().sensitive() },
    timeouts: { create: "10m" },
    create({ plan, privateData, log, signal }) {
      privateData.set("name", plan.name);
      log.debug("creating", { plan });
      if (process.env.SOAK_LEAK) leaked.push({ plan, signal });
      return { secrets: Array.from({ length: SECRETS_PER_KEY }, () => crypto.randomUUID()) };
    },
    read: ({ state }) => state,
    delete() {},
  }),
  soak.dataSource({
    name: "heap",
    schema: { objects: t.int().computed() },
    read() {
      Bun.gc(true);
      return { objects: heapStats().objectCount };
    },
  }),
]);
