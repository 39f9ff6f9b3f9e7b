// What handlers may return.
import { type Data, type State, t } from "terrabun";
import type { AcmeClient } from "./acme-client.ts";
import { some, typeOf } from "./expect.ts";
import { acme } from "./provider.ts";

const schema = {
  id: t.string().computed().stable(),
  name: t.string(),
  size: t.enum(["small", "large"]).default("small"),
  tags: t.map(t.string()).optional(),
  ports: t.list(t.int()),
  address: t.string().computed().nullable(),
  password: t.string().writeOnly(),
};
const base = { name: "thing", schema, create: () => ({ id: "a", address: null }), read: () => null, delete() {} };

export const spread = acme.resource({
  ...base,
  create: ({ plan }) => ({ ...plan, id: "a", address: undefined }),
  read: ({ state }) => state,
  update({ client, state, plan, changes, checkpoint }) {
    typeOf(client).is<AcmeClient>();
    typeOf(plan.id).is<string>();
    typeOf(plan.password).is<string>();
    typeOf(changes.patch.size).is<"small" | "large" | undefined>();
    // @ts-expect-error
    changes.has("missing");
    // @ts-expect-error
    state.password;
    checkpoint({ name: plan.name });
    // @ts-expect-error
    checkpoint({ nmae: plan.name });
    return { ...state, ...plan };
  },
});

interface Reply {
  readonly id: string;
  readonly name: string;
  readonly size?: "small" | "large" | undefined;
  readonly tags?: { readonly env: string; readonly team?: string } | null;
  readonly ports?: readonly number[];
  readonly address: string | null;
  readonly etag: string;
}

acme.resource({
  ...base,
  create: some<() => Promise<Reply>>(),
  read: some<() => Reply>(),
  update: some<() => Reply>(),
});
acme.resource({ ...base, read: async ({ state }) => ({ ...state, size: "large" }), update: () => ({ address: "a" }) });
acme.resource({ ...base, read: async () => ({ id: "a", name: "b", size: "large", extra: 1 }) });
acme.resource({ ...base, read: ({ state }) => some<(state: State<typeof schema>) => State<typeof schema>>()(state) });

// @ts-expect-error: the id is still to come
acme.resource({ ...base, create: ({ plan }) => ({ ...plan, address: null }) });
// @ts-expect-error: so is the address, although it may be null
acme.resource({ ...base, create: () => ({ id: "a" }) });
// @ts-expect-error
acme.resource({ ...base, async create() {} });
// @ts-expect-error
acme.resource({ ...base, create: () => ({ id: 1, address: null }) });
// @ts-expect-error
acme.resource({ ...base, create: () => ({ id: null, address: null }) });
// @ts-expect-error
acme.resource({ ...base, create: () => ({ id: "a", address: null, size: "huge" }) });
// @ts-expect-error: a read gives the whole state
acme.resource({ ...base, read: () => ({ id: "a" }) });
// @ts-expect-error: only null means gone
acme.resource({ ...base, read: () => undefined });
// @ts-expect-error
acme.resource({ ...base, udpate() {} });

const nested = {
  ...base,
  schema: {
    disks: t.list(t.object({ gb: t.int(), serial: t.string().computed() })).optional(),
    status: t.object({ since: t.bigint(), note: t.string().optional() }).computed(),
  },
};
const status = { since: 1 };

acme.resource({ ...nested, create: ({ plan }) => ({ status, disks: plan.disks?.map(() => ({ serial: "a" })) }) });
// @ts-expect-error: the serials are still to come
acme.resource({ ...nested, create: ({ plan }) => ({ ...plan, status }) });
// @ts-expect-error
acme.resource({ ...nested, create: () => ({ status }) });
// @ts-expect-error: there is no plan to fill in a computed object
acme.resource({ ...nested, create: () => ({ status: {}, disks: [] }) });
// @ts-expect-error: only what is stable outlives an update
acme.resource({ ...nested, create: () => ({ status, disks: [] }), update() {} });

acme.resource({ ...base, schema: { name: t.string() }, create() {}, update: ({ plan }) => plan });

const shapes = {
  pair: t.tuple([t.string(), t.int()]).computed(),
  probe: t.union({ http: t.string(), tcp: t.int() }).computed(),
  data: t.dynamic().computed(),
};
const good = { pair: ["a", 1], probe: { tcp: 1 }, data: some<unknown>() } as const;

acme.dataSource({ name: "a", schema: shapes, read: () => good });
acme.dataSource({ name: "a", schema: shapes, read: async () => ({ ...good, pair: ["a", 1], data: some<Data>() }) });
// @ts-expect-error
acme.dataSource({ name: "a", schema: shapes, read: () => ({ ...good, pair: ["a"] }) });
// @ts-expect-error
acme.dataSource({ name: "a", schema: shapes, read: () => ({ ...good, probe: {} }) });
// @ts-expect-error
acme.dataSource({ name: "a", schema: shapes, read: () => ({ pair: good.pair, probe: good.probe }) });
