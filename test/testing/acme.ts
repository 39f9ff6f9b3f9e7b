import { defineProvider, NotFoundError, t } from "terrabun";

/** A mistake that the provider makes on purpose. */
export type Fault =
  | "perpetual diff"
  | "update ignores size"
  | "update cannot unset"
  | "lossy import"
  | "delete leaves it"
  | "delete fails"
  | "sorts ports";

const schema = {
  id: t.string().computed().stable(),
  name: t.string(),
  zone: t.string().default("north").requiresReplace(),
  size: t.enum(["small", "large"]).default("small"),
  note: t.string().optional(),
  legacy: t.bool().optional().deprecated("Leave it out."),
  policy: t.json().optional(),
  password: t.string().optional().sensitive(),
  ports: t.list(t.int()).optional(),
  tags: t.map(t.string()).optional(),
  disks: t.list(t.object({ label: t.string(), gb: t.int().optional() })).block(),
};

/** A provider over an API in memory, which is `servers`. */
export function acme(...faults: Fault[]) {
  const has = (fault: Fault) => faults.includes(fault);
  const servers = new Map();
  let count = 0;
  const store = (id, plan) => {
    const ports = has("sorts ports") ? plan.ports?.toSorted((a, b) => a - b) : plan.ports;
    servers.set(id, { ...plan, id, ports, policy: plan.policy && JSON.stringify(JSON.parse(plan.policy)) });
  };
  const provider = defineProvider({ address: "example.com/test/acme" });
  const server = provider.resource({
    name: "server",
    schema,
    create({ plan, checkpoint }) {
      const id = `s-${++count}`;
      store(id, plan);
      checkpoint({ id });
      if (plan.name === "doomed") throw new Error("It did not boot");
      return { id };
    },
    read({ state }) {
      const found = servers.get(state.id);
      if (!found) return null;
      if (has("perpetual diff") && found.tags?.team) return { ...found, tags: { ...found.tags, team: "nobody" } };
      return has("lossy import") ? { ...found, note: state.note } : found;
    },
    update({ state, plan }) {
      store(state.id, {
        ...plan,
        ...(has("update ignores size") && { size: state.size }),
        ...(has("update cannot unset") && { note: plan.note ?? state.note }),
      });
      return { id: state.id };
    },
    delete({ state }) {
      if (has("delete fails")) throw new Error("It is locked");
      if (!has("delete leaves it") && !servers.delete(state.id)) throw new NotFoundError();
    },
    import: "id",
  });
  return { provider: provider.module([server]), server, servers };
}

export const web = (body: string) => `resource "acme_server" "web" {\n  ${body.replaceAll("; ", "\n  ")}\n}\n`;

export const WEB = "acme_server.web";

/** The message that `work` fails with. */
export const failureOf = (work: Promise<unknown>): Promise<string> =>
  work.then(
    () => Promise.reject(new Error("It was expected to fail.")),
    (error) => error.message,
  );

export default acme().provider;
