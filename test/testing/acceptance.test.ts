import { expect } from "bun:test";
import { acceptanceTest } from "terrabun/testing";
import { byCli } from "../support/cli.ts";
import { acme, WEB, web } from "./acme.ts";

const { provider, servers } = acme();
// Terraform 1.5 rounds a variable that is exactly a double, in a saved plan.
const big = byCli({ "terraform <1.6": 2n ** 70n + 1n, otherwise: 2n ** 70n });

acceptanceTest("takes a resource through every kind of step", {
  provider,
  protocol: 5,
  sharedConfig: `variable "big" { default = 0 }\noutput "big" { value = var.big }`,
  steps: [
    {
      config: web(`name = "a"; ports = [2, 1]; policy = "{ \\"a\\": 1 }"; tags = {}`),
      variables: { big },
      expectWarnings: [],
      expectState: { [WEB]: { id: /^s-/, size: "small", ports: new Set([1, 2]) }, "acme_server.other": null },
      expectOutputs: { big },
    },
    { import: WEB, expectState: { [WEB]: { policy: '{"a":1}' } } },
    { import: WEB, id: "s-9", expectError: "Cannot import non-existent remote object" },
    { before: ({ state }) => servers.delete(state.get(WEB).id), planOnly: true, expectActions: { [WEB]: "create" } },
    { requires: { terraform: "<1" }, config: "not run" },
    {
      config: web(`name = "a"; legacy = true`),
      expectWarnings: [/deprecated/i],
      checkPlan: ({ changes }) => expect(changes[WEB].afterUnknown.id).toBe(true),
    },
    {
      config: web(`name = "doomed"; zone = "south"`),
      expectActions: { [WEB]: "replace" },
      expectError: "It did not boot",
      check: ({ state }) => expect(state.resources[WEB].tainted).toBe(true),
    },
    // The final destroy cannot use this configuration.
    { config: web(`size = "huge"`), expectError: /"name" is required/ },
  ],
  checkDestroy({ state }) {
    expect(state.get(WEB).id).toBe("s-3");
    expect(servers.size).toBe(0);
  },
});
