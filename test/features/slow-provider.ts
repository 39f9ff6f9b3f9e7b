// @ts-nocheck: it breaks its types on purpose, and --aot would refuse it
import { appendFileSync } from "node:fs";
import { defineProvider, mux, t, waitFor } from "terrabun";

const slow = defineProvider({ address: "terrabun/slow" });

/** Its create never ends by itself. It notes what happens in Terraform's working directory. */
const server = slow.resource({
  name: "server",
  schema: { id: t.string().computed().stable(), name: t.string() },
  create({ plan, checkpoint, signal }) {
    checkpoint({ id: `id-${plan.name}` });
    signal.addEventListener("abort", () => appendFileSync("events", `aborted ${plan.name}\n`));
    appendFileSync("events", `waiting ${process.pid}\n`);
    return waitFor(() => false, { signal, delay: "1h", maxDelay: "1h" });
  },
  read: ({ state }) => state,
  delete() {},
});

/** Its create goes through what must not disturb it. */
const survivor = slow.resource({
  name: "survivor",
  schema: { id: t.string().computed().stable() },
  async create({ signal }) {
    const unprintable = Object.assign(new Error(), { message: Object.create(null) });
    await new Promise((resolve) => {
      process.once("unhandledRejection", resolve);
      Promise.reject(unprintable);
    });
    await new Promise((resolve) => process.once("SIGHUP", resolve).kill(process.pid, "SIGHUP"));
    signal.throwIfAborted();
    return { id: "made" };
  },
  read: ({ state }) => state,
  delete() {},
});

export default mux([defineProvider({ address: "terrabun/slow" }).module([]), slow.module([server, survivor])]);
