// @ts-nocheck: it breaks its types on purpose, and --aot would refuse it
import { existsSync, writeFileSync } from "node:fs";
import { createLogger, t } from "terrabun";
import { probe } from "./provider.ts";

async function until(file: string, signal: AbortSignal) {
  while (!existsSync(file)) {
    signal.throwIfAborted();
    await Bun.sleep(10);
  }
}

function parseReply(): never {
  throw new TypeError("the reply has no id");
}

/** What a job can do while it is created. Jobs and tests wait for one another through files in `dir`. */
const DEEDS = {
  nothing() {},
  async wait({ plan, signal, checkpoint }) {
    checkpoint({ id: "half-made" });
    writeFileSync(`${plan.dir}/started`, String(process.pid));
    await until(`${plan.dir}/go`, signal);
  },
  async hang({ plan }) {
    writeFileSync(`${plan.dir}/started`, String(process.pid));
    await new Promise(() => {});
  },
  async stray({ plan, signal }) {
    await until(`${plan.dir}/started`, signal);
    Promise.reject(new Error("nobody awaits this"));
    setTimeout(() => {
      setTimeout(() => writeFileSync(`${plan.dir}/go`, ""), 10);
      throw new Error("thrown in a timer");
    });
  },
  fail() {
    parseReply();
  },
  exit() {
    process.exit(3);
  },
  abort() {
    process.abort();
  },
  log({ log }) {
    for (const level of ["trace", "debug", "info", "warn", "error"]) log[level](`logged at ${level}`);
    for (const method of ["trace", "debug", "log", "info", "warn", "error"]) console[method](`console.${method}`);
    createLogger("api").child({ region: "north" }).debug("from a subsystem");
    log.warn("odd fields", { "@message": 1, "@level": {}, "@timestamp": 2, big: 2n ** 70n, long: "é\0".repeat(1e5) });
  },
};

export const job = probe.resource({
  name: "job",
  schema: {
    id: t.string().computed(),
    label: t.string().computed(),
    does: t.string().default("nothing"),
    dir: t.string().optional(),
  },
  async create(context) {
    await DEEDS[context.plan.does](context);
    return { id: "made", label: context.client.label };
  },
  read: ({ state }) => state,
  delete() {},
});
