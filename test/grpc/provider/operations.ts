// @ts-nocheck: it breaks its types on purpose, and --aot would refuse it
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isKnown, NotFoundError, ProviderError, rules, t, waitFor } from "terrabun";
import { aborted, defineLab } from "./lab.ts";

const lab = defineLab();

const restart = lab.action({
  name: "restart",
  schema: {
    steps: t
      .int()
      .default(2)
      .check(rules.range({ min: 0 })),
    key: t.string().optional().sensitive(),
    key_wo: t.string().optional().writeOnly(),
    trouble: t.enum(["throw", "hang", "late"]).optional(),
  },
  validate({ config, diagnostics }) {
    if (isKnown(config.steps) && config.steps === 13) diagnostics.error("Unlucky", { path: "steps" });
  },
  async invoke({ client, config, progress, signal }) {
    client.note("restarting");
    if (config.key_wo) progress(`unlocked with ${config.key_wo}`);
    for (let step = 1; step <= config.steps; step++) progress(`step ${step}${config.key ? ` with ${config.key}` : ""}`);
    if (config.trouble === "throw") throw new ProviderError("It did not come back", { path: "steps" });
    if (config.trouble === "hang") await aborted(signal);
    if (config.trouble === "late") setImmediate(() => progress("too late"));
  },
});

const folder = lab.stateStore({
  name: "folder",
  schema: { path: t.string().check(rules.length({ min: 1 })) },
  async read({ client, config, workspace, signal }) {
    if (workspace === "careless") {
      client.note("reading careless");
      return aborted(signal).catch(() => null);
    }
    if (workspace === "forgetful") return undefined;
    const file = Bun.file(join(config.path, `${workspace}.tfstate`));
    if (await file.exists()) return file.bytes();
    throw new NotFoundError();
  },
  async write({ client, config, workspace, state, signal }) {
    client.note(`writing ${workspace}`);
    if (workspace === "slow") await waitFor(() => existsSync(join(client.root, "go")), { signal, maxDelay: 20 });
    await Bun.write(join(config.path, `${workspace}.tfstate`), state);
  },
  lock({ config, workspace, operation }) {
    const path = join(config.path, `${workspace}.lock`);
    if (existsSync(path)) throw new ProviderError(`${workspace} is locked`, { code: "already_exists" });
    mkdirSync(config.path, { recursive: true });
    writeFileSync(path, `lock-for-${operation}`);
    return `lock-for-${operation}`;
  },
  async unlock({ config, workspace, lockId }) {
    const file = Bun.file(join(config.path, `${workspace}.lock`));
    if ((await file.text()) !== lockId) throw new ProviderError("Another run holds the lock");
    await file.delete();
  },
  list: ({ config }) =>
    (existsSync(config.path) ? readdirSync(config.path) : []).flatMap((name) => /^.*(?=\.tfstate$)/.exec(name) ?? []),
  delete: ({ config, workspace }) => rmSync(join(config.path, `${workspace}.tfstate`), { force: true }),
});

const token = lab.ephemeral({
  name: "token",
  schema: { value: t.string().computed() },
  open({ client, privateData, renewAt }) {
    client.note("opened");
    privateData.set("lease", 1);
    renewAt(new Date("2040-01-01T00:00:00.250Z"));
    return { value: "token" };
  },
  renew: ({ privateData }) => privateData.set("lease", Number(privateData.get("lease")) + 1),
  close: ({ client, privateData }) => client.note(`closed lease ${privateData.get("lease")}`),
});

const shout = lab.function({
  name: "shout",
  parameters: { text: t.string().check(rules.length({ min: 1 })) },
  returns: t.string(),
  call: ({ args }) => args.text.toUpperCase(),
});

export default lab.module([restart, folder, token, shout]);
