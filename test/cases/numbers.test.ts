import { expect } from "bun:test";
import { t } from "terrabun";
import { scenarios } from "./scenario.ts";

const GIB = "5000000000 / 1024 / 1024 / 1024";
const EXACT = "4.656612873077392578125";

const withName = (body) => [`${body}\nname = "a"`, { hcl: `${body}\nname = "b"`, action: "update" }];
const name = t.string();

scenarios({
  "numbers that Terraform rounds on their way to a provider": {
    schema: { name, size: t.number().requiresReplace(), all: t.set(t.number()), any: t.dynamic(), big: t.bigint() },
    steps: withName(
      `size = ${GIB}\nall = [pow(10, 30), pow(2, 0.5), ${GIB}]\nany = { a = [${GIB}] }\nbig = pow(10, 30)`,
    ),
  },
  "a decimal has every digit of such a quotient, also where it is late or unchanged": {
    schema: { name, size: t.decimal().requiresReplace(), late: t.decimal() },
    steps: ["a", "b"].map((text) => ({
      hcl: `size = ${GIB}\nlate = 5000000000 / 1024 / 1024 / later(1024)\nname = "${text}"`,
      check: ({ given, state }) =>
        expect([given.plan.size, given.plan.late, state.size]).toEqual([EXACT, EXACT, Number(EXACT)]),
    })),
  },
  "a computed decimal that is exactly a double": {
    schema: { name, size: t.decimal().computed().stable() },
    api: (plan) => ({ ...plan, size: EXACT }),
    steps: withName(""),
  },
  "a decimal that an API rounds to the same double": {
    schema: { name, size: t.decimal() },
    api: (plan) => ({ ...plan, size: String(Number(plan.size)) }),
    steps: withName("size = pow(2, -30)"),
  },
});
