// What handlers are given, for each builder and modifier.
import { type Config, type Data, type Infer, type Plan, rules, type State, t } from "terrabun";
import { some, typeOf } from "./expect.ts";

export const kinds = {
  string: t.string(),
  bool: t.bool(),
  enum: t.enum(["a", "b"]),
  json: t.json(),
  number: t.number(),
  int: t.int(),
  bigint: t.bigint(),
  decimal: t.decimal(),
  list: t.list(t.string().nullable()),
  set: t.set(t.list(t.bigint())),
  map: t.map(t.object({ on: t.bool().optional() })),
  tuple: t.tuple([t.string(), t.int().nullable()]),
  union: t.union({ http: t.object({ path: t.string() }), tcp: t.int() }),
  dynamic: t.dynamic().optional(),
};

typeOf(some<Infer<typeof kinds>>()).is<{
  string: string;
  bool: boolean;
  enum: "a" | "b";
  json: string;
  number: number;
  int: number;
  bigint: bigint;
  decimal: string;
  list: (string | null)[];
  set: bigint[][];
  map: Record<string, { on: boolean | null }>;
  tuple: [string, number | null];
  union: { http: { path: string } } | { tcp: number };
  dynamic: Data;
}>();
typeOf(some<Infer<typeof kinds.enum>>()).is<"a" | "b">();

export const modifiers = {
  required: t.string().sensitive().requiresReplace().describe("").deprecated(""),
  optional: t.string().optional(),
  defaulted: t.string().default("a"),
  optional_defaulted: t.string().optional().default("a"),
  computed: t.string().computed(),
  stable: t.string().computed().stable(),
  nullable: t.string().computed().nullable(),
  either: t.string().optional().computed(),
  secret: t.string().optional().writeOnly(),
};

interface Written {
  required: string;
  optional: string | null;
  defaulted: string;
  optional_defaulted: string;
  either: string | null;
  secret: string | null;
}
interface Planned {
  required: string;
  optional: string | null;
  defaulted: string;
  optional_defaulted: string;
  computed?: string;
  stable?: string;
  nullable?: string | null;
  either?: string;
  secret: string | null;
}
interface Stored {
  required: string;
  optional: string | null;
  defaulted: string;
  optional_defaulted: string;
  computed: string;
  stable: string;
  nullable: string | null;
  either: string;
}

typeOf(some<Config<typeof modifiers>>()).is<Written>();
typeOf(some<Plan<typeof modifiers>>()).is<Planned>();
typeOf(some<State<typeof modifiers>>()).is<Stored>();

const inner = t.object(modifiers);
export const nestings = {
  single: inner.optional(),
  list: t.list(inner).keyedBy("required"),
  set: t.set(inner).optional(),
  map: t.map(t.object({ deeper: inner })),
  block: inner.block().optional(),
  blocks: t.list(inner).optional().block(),
  group: inner.block("group").optional(),
};

interface Nested<T> {
  single: T | null;
  list: T[];
  set: T[] | null;
  map: Record<string, { deeper: T }>;
  block: T | null;
  blocks: T[];
  group: T;
}

typeOf(some<Config<typeof nestings>>()).is<Nested<Written>>();
typeOf(some<Plan<typeof nestings>>()).is<Nested<Planned>>();
typeOf(some<State<typeof nestings>>()).is<Nested<Stored>>();
typeOf(some<Plan<typeof inner>>()).is<Planned>();

export const anything = { given: t.dynamic(), found: t.dynamic().computed() };
typeOf(some<State<typeof anything>>()).is<{ given: NonNullable<Data>; found: Data }>();

t.string().requiresReplace((before) => {
  typeOf(before).is<string>();
  return true;
});
t.string()
  .optional()
  .requiresReplace((before) => {
    typeOf(before).is<string | null>();
    return true;
  });
inner.check((value) => typeOf(value).is<Written>());
inner.equivalent((a, b) => {
  typeOf([a, b]).is<Stored[]>();
  return true;
});
t.object({ port: t.int().default(80), tags: t.list(t.string()) }).default({});
t.list(t.enum(["a", "b"])).default(["a"] as const);
t.bigint()
  .default(1)
  .check(rules.range({ min: 0n }));

// @ts-expect-error
t.enum(["a", "b"]).default("c");
// @ts-expect-error
t.object({ port: t.int() }).default({});
// @ts-expect-error
t.object({ port: t.int().optional() }).default({ prot: 80 });
// @ts-expect-error
t.dynamic().default(null);
// @ts-expect-error
t.list(inner).keyedBy("missing");
// @ts-expect-error
t.list(t.string()).keyedBy("length");
// @ts-expect-error
t.list(t.string);
// @ts-expect-error
t.int().check(rules.length({ min: 1 }));
// @ts-expect-error
t.string().check(rules.size({ min: 1 }));
// @ts-expect-error: a check returns a message, not whether the value is good
t.int().check((port) => port > 0);
