// @ts-nocheck: its handlers take shortcuts, and --aot would refuse them
/** A provider that starts children, crashes, spins, shares a file and talks to servers. */
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { defineProvider, t } from "terrabun";

const unruly = defineProvider({
  address: "example.com/test/unruly",
  schema: { tunnel: t.bool().default(false), token: t.string().sensitive().default("token-of-the-provider") },
  configure({ config }) {
    appendFileSync("sessions", "in\n");
    if (!config.tunnel) return;
    const tunnel = Bun.spawn(["sleep", "600"], { stdio: ["inherit", "inherit", "inherit"] });
    tunnel.unref();
    appendFileSync("tunnels", `${tunnel.pid}\n`);
  },
  close: () => Bun.sleep(50).then(() => appendFileSync("sessions", "out\n")),
});

const LONG =
  "head -c 100000 /dev/zero | tr '\\0' x; echo; echo out token-of-the-provider; echo err token-of-the-provider >&2";

const JOBS = {
  print: () => Bun.spawnSync(["sh", "-c", LONG], { stdio: ["ignore", "inherit", "inherit"] }).exitCode,
  shell: async () => (await Bun.$`sh -c ${LONG}`).exitCode,
  crash: async () => (await import("bun:ffi")).read.u8(8),
  spin() {
    writeFileSync("spinning", "");
    for (const end = Date.now() + 600_000; Date.now() < end; );
  },
  fetch: async (url) => (await fetch(url, { method: "POST" })).text(),
};

const rest = { read: ({ state }) => state, delete() {} };

const job = unruly.resource({
  name: "job",
  schema: { does: t.string(), with: t.string().optional(), result: t.string().computed() },
  create: async ({ plan }) => ({ result: String(await JOBS[plan.does](plan.with)) }),
  ...rest,
});

/** Each reads the whole of a file and writes it back, as with an API that has only GET and PUT. */
const entry = (name) =>
  unruly.resource({
    name,
    schema: { line: t.string() },
    lock: () => "the list",
    async create({ plan }) {
      const before = readFileSync("list", "utf8");
      await Bun.sleep(30);
      writeFileSync("list", `${before}${plan.line}\n`);
    },
    ...rest,
  });

export default unruly.module([job, entry("rule"), entry("route")]);
