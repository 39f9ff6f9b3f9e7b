/** The provider for measuring growth: large collections, a large string, and `BENCH_TYPES` wide resource types. */
import { type Definition, defineProvider, t } from "terrabun";

const growth = defineProvider({ address: "example.com/test/growth" });

const rule = t.object({
  id: t.string().computed().stable(),
  port: t.int(),
  cidr: t.string(),
  protocol: t.enum(["tcp", "udp"]).default("tcp"),
});

const collection = (name: "list" | "set"): Definition =>
  growth.resource({
    name,
    schema: { rules: t[name](rule) },
    create: ({ plan }) => ({ rules: plan.rules.map((item) => ({ ...item, id: `rule-${item.port}` })) }),
    // An API returns a set in an order of its own.
    read: ({ state }) => ({ rules: name === "set" ? state.rules.toReversed() : state.rules }),
    delete() {},
  });

const text = growth.resource({
  name: "text",
  schema: { text: t.string() },
  create() {},
  read: ({ state }) => state,
  delete() {},
});

const wide = (index: number): Definition =>
  growth.resource({
    name: `wide_${index}`,
    schema: Object.fromEntries(
      Array.from({ length: 50 }, (_, at) => [
        `attribute_${at}`,
        t.string().optional().describe(`Attribute ${at} of type ${index}.`),
      ]),
    ),
    create() {},
    read: ({ state }) => state,
    delete() {},
  });

const types = Array.from({ length: Number(process.env.BENCH_TYPES ?? 0) }, (_, index) => wide(index));

export default growth.module([collection("list"), collection("set"), text, ...types]);
