// @ts-nocheck: it breaks its types on purpose, and --aot would refuse it
import { createLogger, t } from "terrabun";
import { probe } from "./provider.ts";

/** Shows `value` in every way that an author might. */
function blab(log, value) {
  const text = String(value);
  const error = new Error(`refused ${text}`, { cause: new Error(text) });
  log.info(`blab: ${text} :end`, { value, deep: [{ [text]: new Set([value]) }], boxed: Object(text), error });
  log.child({ value }).subsystem("child").info(JSON.stringify({ value }));
  for (const pad of [16_370, 16_378]) createLogger().info("x".repeat(pad) + text, { long: "x".repeat(pad) + text });
  log.info(`https://api.example/?q=${encodeURIComponent(text)}`);
  for (const method of Object.keys(console)) {
    if (typeof console[method] === "function" && method !== "Console") console[method](text, text);
  }
  console.timeEnd(text);
  console.assert(false, text);
  console.log({ deep: { value, long: "x".repeat(9990) + text } }, error, new Map([[value, [value]]]));
  console.table([{ value }]);
  process.emitWarning(text);
  for (const stream of [process.stdout, process.stderr]) {
    for (const character of `${text}\n`) stream.write(character);
    stream.write(`${"x".repeat(2 ** 20)}${text.slice(0, 1)}`);
    stream.write(`${text.slice(1).split("\n")[0]}\nafter a long line\n`);
  }
  Promise.reject(error);
}

/** Made at run time, so that it stands in no configuration. */
const issue = (kind: string) => `${kind}-${"hush".toUpperCase()}-${crypto.randomUUID()}`;

export const key = probe.resource({
  name: "key",
  schema: {
    given: t.list(t.string()).optional().sensitive(),
    pin: t.int().optional().sensitive(),
    password: t.string().optional().writeOnly(),
    ends: t.enum(["return", "throw", "exit"]).default("return"),
    secret_key: t.string().computed().sensitive(),
  },
  create({ client, plan, log, diagnostics }) {
    const reply = { secret_key: issue("computed") };
    log.info("the API replied", { reply });
    console.log("the API replied", reply, JSON.stringify(reply));
    if (plan.ends === "exit") process.exit(1);
    if (plan.ends === "throw") throw new Error(`refused ${plan.password}`, { cause: { token: client.token } });
    for (const value of [client.token, plan.pin, plan.password, reply.secret_key, ...plan.given]) {
      blab(log, value);
      diagnostics.warn(`warned of ${value}`, { detail: `and of ${value}` });
    }
    return reply;
  },
  read: ({ state }) => state,
  delete() {},
});

export const lease = probe.ephemeral({
  name: "lease",
  schema: { value: t.string().computed().sensitive() },
  open({ log }) {
    const value = issue("ephemeral");
    log.info(`opened ${value} :end`);
    return { value };
  },
});
