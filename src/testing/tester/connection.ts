import { Call } from "../../lifecycle/call/call.ts";
import type { Meta } from "../../lifecycle/call/meta.ts";
import { Session } from "../../lifecycle/call/session.ts";
import { closeClient } from "../../lifecycle/operations/close.ts";
import { configureProvider, validateProvider } from "../../lifecycle/operations/configure.ts";
import { validateConfig } from "../../lifecycle/operations/validate-config.ts";
import type { Block } from "../../provider/block.ts";
import type { AnyDefinition } from "../../provider/kinds.ts";
import { strayOptions } from "../../provider/options/stray.ts";
import { formatPath } from "../../values/path.ts";
import type { Value } from "../../values/value.ts";
import { section } from "../failure.ts";
import type { Violation } from "../rules/violation.ts";
import { formatDiagnostic } from "../terraform/diagnostics.ts";
import type { Finding } from "./types.ts";
import { readConfig, showKeys } from "./values.ts";

/** What `configure` is told: the first release that has every kind of definition that the tester drives. */
const TERRAFORM_VERSION = "1.14.0";

const CAPABILITIES = { deferralAllowed: false, writeOnlyAttributesAllowed: true, computedBlocksAllowed: true };

/** `TesterOptions`, once the compiler has checked them. */
export interface Setup {
  readonly provider?: unknown;
  readonly client?: unknown;
  readonly meta?: unknown;
}

/** The provider reported an error, or broke one of Terraform's rules. */
export class Rejected extends Error {
  constructor(
    subject: string,
    readonly operation: string,
    readonly errors: readonly Finding[],
  ) {
    const list = errors.map(({ path, ...error }) => formatDiagnostic({ ...error, address: path }));
    super(section(`${subject}: ${operation} failed.`, list.join("\n\n")));
  }
}

/** Stands where Terraform does: it configures the provider, makes requests, and reads their diagnostics. */
export class Connection {
  warnings: Finding[] = [];
  /** About the definition itself. Every call has them. */
  readonly #definitionWarnings: readonly Finding[];
  readonly meta: Meta | undefined;
  readonly #session = new Session();
  #configured: Promise<void> | undefined;

  constructor(
    readonly definition: AnyDefinition,
    readonly setup: Setup,
  ) {
    const block = definition.provider.meta;
    this.meta = block && { block, value: setup.meta === undefined ? null : readConfig(block.root, setup.meta) };

    const strays = strayOptions([definition.provider], [definition]);
    // Few tests look at `warnings`, so these are printed too.
    for (const stray of strays) console.warn(`Warning: ${stray}`);
    this.#definitionWarnings = strays.map((detail) => ({
      severity: "warning",
      summary: "Unknown option",
      detail,
      path: "",
    }));
    this.forgetWarnings();
  }

  /** Drops the warnings of the last call. */
  forgetWarnings(): void {
    this.warnings = [...this.#definitionWarnings];
  }

  /** Starts one of the test's calls, which may take several requests. */
  async begin(): Promise<void> {
    this.forgetWarnings();
    // Each call is a run of its own, which no earlier pass of `readAll` may answer.
    this.#session.reads.clear();
    this.#configured ??= this.#configure();
    await this.#configured;
  }

  async #configure(): Promise<void> {
    const { provider } = this.definition;
    const { client, provider: written } = this.setup;
    const config = readConfig(provider.block.root, written, true);
    if (client !== undefined) return void this.#session.instances.set(provider, { client, config });
    await this.request("configuring the provider", async (call) => {
      await validateProvider(call, provider, config);
      if (!call.failed) await configureProvider(call, provider, config, TERRAFORM_VERSION);
    });
  }

  /** Has the provider close the client that `configure` made. A later call configures it again. */
  async close(): Promise<void> {
    if (this.setup.client !== undefined) return;
    this.#configured = undefined;
    await this.request("closing the provider", (call) => closeClient(call, this.definition.provider));
  }

  /** Makes one request, and gives its result beside its errors. */
  async attempt<T>(work: (call: Call) => T | Promise<T>): Promise<{ result: T | undefined; errors: Finding[] }> {
    const call = new Call(this.#session, CAPABILITIES, () => ({}));
    const result = await call.run(() => work(call));
    const findings = call
      .takeDiagnostics()
      .map(({ path, ...rest }) => ({ ...rest, path: call.root ? showKeys(call.root, path) : formatPath(path) }));
    // Terraform validates and plans more than once, and shows a warning once.
    const isNew = (finding: Finding): boolean => !this.warnings.some((other) => Bun.deepEquals(finding, other));
    this.warnings.push(...findings.filter((finding) => finding.severity === "warning" && isNew(finding)));
    return { result, errors: findings.filter(({ severity }) => severity === "error") };
  }

  async request<T>(operation: string, work: (call: Call) => T | Promise<T>): Promise<T> {
    const { result, errors } = await this.attempt(work);
    this.reject(operation, errors);
    return result as T;
  }

  reject(operation: string, errors: readonly Finding[]): void {
    if (errors.length > 0) throw new Rejected(this.definition.name, operation, errors);
  }

  /** Fails as Terraform would, under `summary`. */
  enforce(operation: string, summary: string, violations: readonly Violation[]): void {
    const errors = violations.map(({ path, problem }): Finding => {
      const name = showKeys(this.definition.block.root, path);
      return { severity: "error", summary, detail: `${name || "The object"}: ${problem}.`, path: name };
    });
    this.reject(operation, errors);
  }

  validate(config: Value, block: Block = this.definition.block): Promise<void> {
    return this.request("validation", (call) => validateConfig(call, block, config));
  }

  /** Starts a call that takes a configuration, and gives that, read and validated. */
  async accept(data: unknown, block: Block = this.definition.block): Promise<Value> {
    const config = readConfig(block.root, data);
    await this.begin();
    await this.validate(config, block);
    return config;
  }

  /** Like `terraform validate`, this needs no configured provider. */
  async findings(data: unknown): Promise<Finding[]> {
    const { block } = this.definition;
    const config = readConfig(block.root, data, true);
    this.forgetWarnings();
    const { errors } = await this.attempt((call) => validateConfig(call, block, config));
    return [...errors, ...this.warnings];
  }
}
