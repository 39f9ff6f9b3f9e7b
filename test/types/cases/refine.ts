import { t } from "terrabun";
import { acme } from "./provider.ts";

const pet = t.union({ cat: t.object({ purrs: t.bool() }), dog: t.object({ name: t.string() }) }).flat("type");

const original = acme.resource({
  name: "home",
  schema: {
    id: t.string().computed().stable(),
    name: t.string(),
    old: t.int(),
    pet,
    rooms: t.list(t.object({ size: t.int() })),
  },
  create: ({ plan }) => ({ id: plan.pet.type === "dog" ? plan.pet.name : "cat" }),
  read: ({ state }) => state,
  delete() {},
});

acme.refine(original, {
  schema: ({ name, rooms }) => ({
    name: name.equivalent((a, b) => a.toLowerCase() === b.toLowerCase()),
    rooms: rooms.refine(({ size }) => ({ size: size.default(1), label: t.string() })),
    old: null,
    url: t.string().computed(),
  }),
  create: async (context, create) => ({ ...(await create(context)), url: context.plan.rooms[0]?.label ?? "" }),
  // @ts-expect-error It has been taken away.
  lock: ({ values }) => String(values.old),
});

acme.refine(original, { timeouts: { create: "5m" }, delete: ({ state }) => state.name.length });

// @ts-expect-error There is no such attribute.
acme.refine(original, { schema: ({ nmae }) => ({ nmae }) });

// @ts-expect-error The result lacks the id.
acme.refine(original, { create: () => ({ name: "a" }) });
