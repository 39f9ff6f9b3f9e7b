/** A provider that gives every part of the SDK something new to remember on each call: secrets, private data, logs. */
import { defineProvider, t } from "terrabun";

const soak = defineProvider({ address: "example.com/test/soak" });

export default soak.module([
  soak.resource({
    name: "key",
    schema: { name: t.string(), secret: t.string().computed().stable().sensitive() },
    timeouts: { create: "10m" },
    create({ plan, privateData, log }) {
      privateData.set("name", plan.name);
      log.debug("creating", { plan });
      return { secret: crypto.randomUUID() };
    },
    read: ({ state }) => state,
    delete() {},
  }),
]);
