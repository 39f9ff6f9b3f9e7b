// Providers, functions and the other kinds of definition. Exporting each one tests that its type can be declared.
import { defineProvider, mux, rules, t, validate } from "terrabun";
import { typeOf } from "./expect.ts";
import module, { acme } from "./provider.ts";

export const other = defineProvider({
  address: "registry.terraform.io/acme/other",
  schema: { token: t.string().env("TOKEN"), retries: t.int().optional().env("RETRIES") },
  meta: { team: t.string() },
  async configure({ config }) {
    typeOf(config).is<{ token: string; retries: number | null }>();
    return new URL(config.token);
  },
});
export const bare = defineProvider({ address: "registry.terraform.io/acme/bare" });

export const lookup = other.dataSource({
  name: "lookup",
  schema: { name: t.string(), id: t.string().computed() },
  read({ client, config, meta }) {
    typeOf(client).is<URL>();
    typeOf(config).is<{ name: string }>();
    typeOf(meta).is<{ team: string } | null>();
    return { id: config.name };
  },
});

export const lease = acme.ephemeral({
  name: "lease",
  schema: { ttl: t.int().default(60), token: t.string().computed().sensitive() },
  open: ({ config }) => ({ token: config.ttl.toFixed() }),
});
// @ts-expect-error
acme.ephemeral({ name: "lease", schema: { token: t.string().computed() }, open() {} });

export const restart = acme.action({
  name: "restart",
  schema: { id: t.string() },
  invoke: ({ config }) => typeOf(config).is<{ id: string }>(),
});

export const join = bare.function({
  name: "join",
  parameters: { separator: t.string().nullable(), style: t.object({ upper: t.bool().default(false) }) },
  variadic: { parts: t.int() },
  returns: t.object({ text: t.string(), kind: t.enum(["short", "long"]) }),
  call({ args }) {
    typeOf(args).is<{ separator: string | null; style: { upper: boolean }; parts: number[] }>();
    return { text: args.parts.join(args.separator ?? ""), kind: "short" };
  },
});
bare.function({ name: "kind", returns: t.enum(["short", "long"]), call: () => "short" });
bare.function({ name: "pair", returns: t.tuple([t.string(), t.int()]), call: () => ["a", 1] });
// @ts-expect-error
bare.function({ name: "count", returns: t.int(), call: () => "1" });
// @ts-expect-error
bare.function({ name: "count", returns: t.int(), call: () => null });
// @ts-expect-error: functions have no client
acme.function({ name: "count", returns: t.int(), call: ({ client }) => client });

export const slug = rules.pattern(/^[a-z]+$/);
export const problems = validate({ name: t.string().check(slug) }, {});
export default mux([module, acme.module([lease, restart])]);
