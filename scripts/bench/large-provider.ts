/** The small provider with 300 more types, each with 50 described attributes of five sorts in turn. */
import { type Definition, type Schema, t } from "terrabun";
import { bench, item } from "./item.ts";

function attribute(at: number, description: string): Schema[string] {
  switch (at % 5) {
    case 0:
      return t.string().optional().describe(description);
    case 1:
      return t.int().optional().computed().describe(description);
    case 2:
      return t.bool().optional().describe(description);
    case 3:
      return t.list(t.string()).optional().describe(description);
    default:
      return t.string().computed().describe(description);
  }
}

const kind = (index: number): Definition =>
  bench.resource({
    name: `kind${index}`,
    schema: Object.fromEntries(
      Array.from({ length: 50 }, (_, at) => [
        `field_${at}`,
        attribute(at, `Setting ${at} of kind ${index}, as the API calls it.`),
      ]),
    ),
    create: () => ({}),
    read: () => null,
    update: () => ({}),
    delete() {},
  });

export default bench.module([item, ...Array.from({ length: 300 }, (_, index) => kind(index))]);
