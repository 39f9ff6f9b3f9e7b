// Keys, conversions, ready-made types, and what is derived from them.
import { defineProvider, isKnown, type Plan, rules, type State, t, type Unknown, withoutNulls } from "terrabun";
import { some, typeOf } from "./expect.ts";
import { acme } from "./provider.ts";

const flag = t.bool().convert({ toApi: (on) => (on ? 1 : 0), fromApi: (bit) => bit === 1 });
const schema = {
  id: t.string().computed().stable(),
  onBoot: flag.default(true).check((on) => void typeOf(on).is<boolean>()),
  disks: t
    .list(t.object({ diskName: t.string(), hot: flag.optional() }))
    .keyedBy("diskName")
    .equivalent((a, b) => a.every(({ hot }) => hot === true) === b.every(({ hot }) => hot === true)),
  tags: t.set(t.string()).convert({ toApi: (tags) => tags.join(";"), fromApi: (text) => text.split(";") }),
  expires: t
    .timestamp()
    .optional()
    .check(rules.length({ max: 30 })),
  password: t.string().unreadable().named("root_password"),
};

export const bit: 0 | 1 = some<State<typeof schema>>().onBoot;
typeOf(some<State<typeof schema>>().disks).is<{ diskName: string; hot: 0 | 1 | null }[]>();
typeOf(some<Plan<typeof schema>>().tags).is<string>();
typeOf(some<Plan<typeof schema>>().expires).is<string | null>();
// @ts-expect-error: a default is in Terraform's form
flag.default(1);

const server = acme.resource({
  name: "server",
  schema,
  lock: ({ values }) => values.tags,
  create: () => ({ id: "a", expires: new Date(), onBoot: 1 }),
  read: () => ({ id: "a", tags: "a;b" }),
  async *readAll() {
    yield { id: "a", tags: "" };
  },
  delete() {},
  import: "id",
  timeouts: { create: "1m", syntax: "attribute" },
});
// @ts-expect-error: a result is in the API's form
acme.resource({ name: "a", schema, create: () => ({ id: "a", onBoot: true }), read: () => null, delete() {} });

acme.module([server, acme.dataSourceOf(server, { by: ["id"] })]);
// @ts-expect-error
acme.dataSourceOf(server, { by: ["serial"] });

export const request: { id?: string; expires?: string; disks: { diskName: string; hot?: 0 | 1 }[] } = withoutNulls(
  some<Plan<typeof schema>>(),
);
export const entries: Record<string, string> = withoutNulls(some<Record<string, string | null>>());

defineProvider({
  address: "acme/acme",
  schema: { tags: t.map(t.string()).default({}).mayBeUnknown(), token: t.string() },
  configure({ config }) {
    typeOf(config.tags).is<Unknown | Record<string, string | Unknown>>();
    return { token: config.token, known: isKnown(config.tags) };
  },
  close: ({ client }) => typeOf(client.token).is<string>(),
});

acme.function({ name: "a", returns: t.enum(["up", "down"]), call: async () => "up" });
// @ts-expect-error
acme.function({ name: "a", returns: t.enum(["up", "down"]), call: async () => "left" });
