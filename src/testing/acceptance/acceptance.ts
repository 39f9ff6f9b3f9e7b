import { test } from "bun:test";
import { findTerraform, type Versions } from "../terraform/find.ts";
import type { Acceptance } from "./options.ts";
import { runFrom } from "./run.ts";

/** `bun test` abandons a test that runs out of time, and would leave its objects behind. */
const TIMEOUT_MS = 60 * 60 * 1000;

interface Registration {
  /** The test is skipped under other versions. */
  readonly requires?: Versions;
  /** Run at the same time as the file's other concurrent tests. */
  readonly concurrent?: boolean;
  /** In milliseconds; an hour by default. */
  readonly timeout?: number;
}

/**
 * Declares a test that takes real Terraform through `steps`. After each apply the plan must be empty. Whatever
 * happens, everything is destroyed at the end.
 *
 * @example
 * acceptanceTest("a server grows in place", {
 *   provider: acme,
 *   steps: [
 *     { config: server("small"), expectState: { "acme_server.web": { size: "small" } } },
 *     { config: server("large"), expectActions: { "acme_server.web": "update" } },
 *     { import: "acme_server.web" },
 *   ],
 *   checkDestroy: async () => expect(await api.listServers()).toEqual([]),
 * });
 */
export function acceptanceTest(name: string, options: Acceptance & Registration): void {
  const { requires, concurrent, timeout = TIMEOUT_MS, ...acceptance } = options;
  const origin = new Error();
  const skipped = requires && !findTerraform(options.terraform).satisfies(requires);
  (skipped ? test.skip : concurrent ? test.concurrent : test)(name, () => runFrom(origin, acceptance), timeout);
}

/**
 * Runs an acceptance test inside a test of your own, for when it needs setting up. Give that test time enough.
 *
 * @example
 * test("a server is created", async () => {
 *   await using api = startFakeApi();
 *   const sharedConfig = `provider "acme" { endpoint = "${api.url}" }`;
 *   await runAcceptance({ provider: acme, sharedConfig, steps: [{ config: server("small") }] });
 * }, 60_000);
 */
export function runAcceptance(options: Acceptance): Promise<void> {
  return runFrom(new Error(), options);
}
