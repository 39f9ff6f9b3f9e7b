// @ts-nocheck: it breaks its types on purpose, and --aot would refuse it
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { isKnown, ProviderError, rules, t } from "terrabun";
import { aborted, defineLab } from "./lab.ts";

const lab = defineLab();

const machine = lab.resource({
  name: "machine",
  schema: {
    id: t.string().computed().stable(),
    zone: t.string().default("north").requiresReplace(),
    name: t.string(),
    note: t.string().optional(),
    size: t.int().default(1),
    flavour: t.string().optional().deprecated("Use size."),
    password: t.string().optional().sensitive().check(rules.preferWriteOnly("password_wo")),
    password_wo: t.string().optional().writeOnly(),
    address: t.string().computed(),
    serial: t.object({ port: t.int() }).block().optional().deprecated("Use the console."),
  },
  identity: {
    attributes: ["zone", "id"],
    version: 2,
    upgrades: {
      0: ({ identity }) => ({ path: `${identity.region}/${identity.id}` }),
      1: ({ identity }) => ({ zone: String(identity.path).split("/")[0], id: String(identity.path).split("/")[1] }),
    },
  },
  import({ client, id, identity, defer }) {
    if (id === "later") defer("The zone is still being built");
    client.note(`import ${id}`);
    return identity ?? { zone: id.split("/")[0], id: id.split("/")[1] };
  },
  moveFrom: { old_machine: ({ state }) => ({ ...state, name: state.label }) },
  modifyPlan({ config, defer }) {
    if (config.note === "later") defer("The zone is still being built");
  },
  async create({ client, config, checkpoint, signal }) {
    const made = { ...config, password_wo: undefined, id: `m-${config.name}`, address: "10.0.0.1" };
    await client.machine(made.id).write(JSON.stringify(made));
    checkpoint({ id: made.id });
    client.note(`created ${made.id}`);
    return config.note === "slow" ? aborted(signal) : made;
  },
  async read(context) {
    try {
      return await context.client.machine(context.state.id).json();
    } catch {
      return null;
    }
  },
  async update({ client, state, config }) {
    const made = { ...config, password_wo: undefined, id: state.id, address: "10.0.0.2" };
    await client.machine(state.id).write(JSON.stringify(made));
    return made;
  },
  delete: ({ client, state }) => client.machine(state.id).delete(),
  list: {
    schema: { prefix: t.string().default("m-"), trouble: t.enum(["warn", "throw", "hang", "nameless"]).optional() },
    validate({ config, diagnostics }) {
      if (isKnown(config.prefix) && !config.prefix.startsWith("m-"))
        diagnostics.error("No such ids", { path: "prefix" });
    },
    displayName: ({ name }) => `Machine ${name}`,
    async *find({ client, config, diagnostics, signal }) {
      try {
        const ids = readdirSync(join(client.root, "machines")).filter((id) => id.startsWith(config.prefix));
        for (const id of ids.sort()) {
          client.note(`found ${id}`);
          yield { ...(await client.machine(id).json()), password_wo: "from the API" };
          if (config.trouble === "throw") throw new ProviderError("The next page is missing");
          if (config.trouble === "hang") await aborted(signal);
          if (config.trouble === "nameless") yield { name: "nameless" };
        }
        if (config.trouble === "warn") diagnostics.warn("One zone did not answer");
      } finally {
        client.note("find ended");
      }
    },
  },
});

/** Its identity is its only way in, and is unknown while an update is planned. */
const badge = lab.resource({
  name: "badge",
  schema: { number: t.bigint().computed(), text: t.string() },
  identity: ["number"],
  create: () => ({ number: 9007199254740993n }),
  read: ({ state }) => ({ text: state.text ?? "imported" }),
  update: ({ state }) => ({ number: state.number }),
  delete() {},
  list: {
    find: ({ limit }) => Array.from({ length: limit + 5 }, (_, at) => ({ number: BigInt(at), text: "listed" })),
  },
});

/** Its rules ask for values that are at their defaults, and forbid some that the API gives. */
const route = lab.resource({
  name: "route",
  schema: {
    id: t.string().computed(),
    host: t.string().optional().check(rules.alsoRequires("port")),
    port: t.int().default(80),
    weight: t.int().default(1).check(rules.exactlyOneOf("share")),
    share: t.number().optional(),
    subnet_id: t.string().optional().computed().check(rules.conflictsWith("subnet_name")),
    subnet_name: t.string().optional().computed(),
  },
  identity: ["id"],
  create: () => ({ id: "r", subnet_id: "s-1", subnet_name: "main" }),
  read: ({ state }) => state,
  delete() {},
});

const lookup = lab.dataSource({
  name: "machine",
  schema: { id: t.string(), name: t.string().computed() },
  async read({ client, config, defer }) {
    const file = client.machine(config.id);
    return (await file.exists()) ? file.json() : defer(`${config.id} does not exist yet`);
  },
});

export default lab.module([machine, badge, route, lookup]);
