// Unknown values, import, identity, lists and upgrades.
import { type Data, isKnown, type Logger, t, UNKNOWN, type Unknown } from "terrabun";
import { typeOf } from "./expect.ts";
import { acme } from "./provider.ts";

const schema = {
  id: t.string().computed().stable(),
  zone: t.string(),
  size: t.enum(["small", "large"]).default("small"),
  disks: t.list(t.object({ gb: t.int() })).optional(),
};
const base = { name: "thing", schema, create: () => ({ id: "a" }), read: () => null, delete() {} };

export const unknowns = acme.resource({
  ...base,
  validate({ config }) {
    typeOf(config).is<{
      zone: string | Unknown;
      size: "small" | "large" | Unknown;
      disks: ({ gb: number | Unknown } | Unknown)[] | null | Unknown;
    }>();
    // @ts-expect-error
    config.zone.toLowerCase();
    if (isKnown(config.zone)) typeOf(config.zone).is<string>();
    else typeOf(config.zone).is<Unknown>();
    if (isKnown(config.disks)) typeOf(config.disks?.filter(isKnown)).is<{ gb: number | Unknown }[] | undefined>();
  },
  modifyPlan({ state, plan, requireReplace }) {
    typeOf(plan.id).is<string | Unknown>();
    typeOf(state?.id).is<string | undefined>();
    requireReplace(["disks", 0, "gb"]);
    plan.id = UNKNOWN;
  },
});

acme.resource({ ...base, modifyPlan: ({ state, plan }) => (state?.zone !== plan.zone ? { id: UNKNOWN } : {}) });
acme.resource({ ...base, modifyPlan: ({ state, plan }) => (state ? { ...plan, size: "large" } : undefined) });
// @ts-expect-error
acme.resource({ ...base, modifyPlan: () => ({ id: 1 }) });
// @ts-expect-error: only a plan may be unknown
acme.resource({ ...base, create: () => ({ id: UNKNOWN }) });
// @ts-expect-error: the provider is not configured yet
acme.resource({ ...base, validate: ({ client }) => void client });

acme.resource({ ...base, import: ({ id }) => ({ id: id.trim() }) });
export const identified = acme.resource({
  ...base,
  import({ id, identity }) {
    typeOf(identity).is<{ zone: string; id: string } | null>();
    return identity === null ? { id: id.trim() } : identity;
  },
  identity: ["zone", "id"],
  list: {
    schema: { zone: t.string().optional() },
    async *find({ client, config }) {
      typeOf(config).is<{ zone: string | null }>();
      yield* client.listServers(config.zone);
    },
    displayName: (state) => state.zone,
  },
});
// @ts-expect-error
acme.resource({ ...base, import: "missing" });
// @ts-expect-error
acme.resource({ ...base, identity: ["missing"] });
// @ts-expect-error
acme.resource({ ...base, identity: ["id"], list: { find: () => [{ id: "a" }] } });

interface First {
  id: string;
  large: boolean;
}

export const upgraded = acme.resource({
  ...base,
  version: 3,
  upgrades: {
    0: ({ state }: { state: First }) => ({ id: state.id, size: state.large ? "large" : "small" }),
    1: ({ state }) => {
      typeOf(state).is<Record<string, Data>>();
      return { ...state, zone: state.region };
    },
    2: async ({ state, log }: { state: { disk: number }; log: Logger }) => {
      log.info("upgrading");
      return { ...state, disks: [{ gb: state.disk }] };
    },
  },
  moveFrom: {
    old_thing: ({ state, version }: { state: First; version: number }) => (version === 0 ? state : null),
    other_thing: ({ state, provider }) => ({ id: state.id, zone: provider.trim() }),
  },
  identity: {
    attributes: ["id"],
    version: 1,
    upgrades: { 0: ({ identity }: { identity: { key: string } }) => ({ id: identity.key }) },
  },
});
// @ts-expect-error: a step returns the next state
acme.resource({ ...base, version: 1, upgrades: { 0() {} } });
// @ts-expect-error
acme.resource({ ...base, version: 1, upgrades: { 0: async () => {} } });
// @ts-expect-error
acme.resource({ ...base, version: 1, upgrades: { 0: ({ old }: { old: First }) => old } });
