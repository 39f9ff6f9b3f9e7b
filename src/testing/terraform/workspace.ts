/// <reference lib="esnext.disposable" preserve="true" />
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, readFile, realpath, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { maskSecrets } from "../../log/secrets.ts";
import { cleanEnvironment, findTerraform, type Terraform } from "./find.ts";
import { describeErrors, type Outcome, readOutcome } from "./outcome.ts";
import { type Plan, readChanges } from "./plan.ts";
import { type Running, type RunResult, start } from "./process.ts";
import { type ProviderSource, Providers } from "./providers.ts";
import { type Attributes, isPlainState, readState, type State } from "./state.ts";

/**
 * How a `Workspace` is set up.
 *
 * @example
 * const options: WorkspaceOptions = { provider: acme, protocol: 5, env: { TF_VAR_zone: "north" } };
 */
export interface WorkspaceOptions {
  /** One or several. Each gets an entry in `required_providers`, unless the configuration has that block itself. */
  readonly provider?: ProviderSource | readonly ProviderSource[];
  /** What modules are served over; 6 by default. An executable negotiates for itself. */
  readonly protocol?: 5 | 6;
  /** The first content of `main.tf`. */
  readonly config?: string;
  /** For Terraform and the executables that it starts. A module runs in this process, and reads `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Replaces the generated CLI configuration, and with it the `dev_overrides` that executables need. */
  readonly cliConfig?: string;
  /** The name or path of Terraform or OpenTofu. See `findTerraform`. */
  readonly terraform?: string;
}

interface CommandOptions {
  /** More arguments, such as `-refresh-only` or `-replace=acme_server.web`. */
  readonly args?: readonly string[];
  /** Return a failure, with its `errors`, instead of throwing it. */
  readonly allowErrors?: boolean;
}

const REQUIREMENTS = "terrabun_providers.tf.json";

/**
 * A temporary directory in which real Terraform runs against your provider. Workspaces share nothing, so tests may
 * run at once. Disposing of one removes the directory; it destroys nothing.
 *
 * @example
 * await using workspace = await Workspace.create({ provider: acme });
 * await workspace.write(`resource "acme_server" "web" { name = "web" }`);
 * await workspace.apply();
 * expect((await workspace.state()).get("acme_server.web").size).toBe("small");
 * expect((await workspace.plan()).actions).toEqual({});
 */
export class Workspace {
  /** Terraform's working directory. */
  readonly dir: string;
  readonly terraform: Terraform;
  /** Laid over the environment of each later command; `undefined` unsets. Ambient `TF_*` variables are left out. */
  readonly env: Record<string, string | undefined>;
  readonly #root: string;
  readonly #options: WorkspaceOptions;
  readonly #running = new Set<Running>();
  #providers: Providers;

  private constructor(root: string, terraform: Terraform, options: WorkspaceOptions) {
    this.dir = join(root, "work");
    this.terraform = terraform;
    this.env = { ...options.env };
    this.#root = root;
    this.#options = options;
    this.#providers = new Providers(root, terraform.platform);
  }

  static async create(options: WorkspaceOptions = {}): Promise<Workspace> {
    const terraform = findTerraform(options.terraform);
    const workspace = new Workspace(await realpath(await mkdtemp(join(tmpdir(), "terrabun-"))), terraform, options);
    try {
      await mkdir(workspace.dir);
      await workspace.use(options.provider ?? []);
      if (options.config !== undefined) await workspace.write(options.config);
      return workspace;
    } catch (error) {
      await workspace.close();
      throw error;
    }
  }

  /** Swaps the providers for later commands, as an upgrade would. The state stays. */
  async use(provider: ProviderSource | readonly ProviderSource[], protocol = this.#options.protocol): Promise<void> {
    this.#providers.close();
    this.#providers = new Providers(await mkdtemp(join(this.#root, "providers-")), this.terraform.platform);
    for (const source of [provider].flat()) await this.#providers.add(source, protocol);
    await writeFile(join(this.#root, "cli.tfrc"), this.#options.cliConfig ?? this.#providers.cliConfig());
    await this.#writeRequirements();
  }

  /** Replaces `main.tf`, or writes several files by relative path. `null` removes a file. */
  async write(files: string | Readonly<Record<string, string | Uint8Array | null>>): Promise<void> {
    for (const [name, content] of Object.entries(typeof files === "string" ? { "main.tf": files } : files)) {
      const path = join(this.dir, name);
      await mkdir(dirname(path), { recursive: true });
      await (content === null ? rm(path, { force: true }) : writeFile(path, content));
    }
    await this.#writeRequirements();
  }

  /** The text of a file in the directory, such as `terraform.tfstate`. */
  read(name: string): Promise<string> {
    return readFile(join(this.dir, name), "utf8");
  }

  async #writeRequirements(): Promise<void> {
    const names = (await readdir(this.dir)).filter(
      (name) => /\.(tf|tofu)(\.json)?$/.test(name) && name !== REQUIREMENTS,
    );
    const texts = await Promise.all(names.map((name) => this.read(name)));
    const { required } = this.#providers;
    const declared = texts.some((text) => /^[^#\n]*\brequired_providers(\s*\{|"\s*:)/m.test(text));
    const path = join(this.dir, REQUIREMENTS);
    if (declared || Object.keys(required).length === 0) await rm(path, { force: true });
    else await writeFile(path, JSON.stringify({ terraform: { required_providers: required } }));
  }

  /** Starts any Terraform command without waiting for it. */
  spawn(...args: string[]): Running {
    const { reattach } = this.#providers;
    const env = {
      ...cleanEnvironment(),
      TF_CLI_CONFIG_FILE: join(this.#root, "cli.tfrc"),
      ...(Object.keys(reattach).length > 0 && { TF_REATTACH_PROVIDERS: JSON.stringify(reattach) }),
      ...this.env,
    };
    // Terraform takes this flag out of the arguments, wherever it stands.
    const started = start([this.terraform.path, ...args, "-no-color"], this.dir, env);
    const exited = started.exited.finally(() => {
      this.#running.delete(running);
      return this.#running.size === 0 ? this.#providers.finish() : undefined;
    });
    const running: Running = { ...started, exited };
    this.#running.add(running);
    return running;
  }

  /** Runs any Terraform command, without colour. A failure is returned, not thrown. */
  run(...args: string[]): Promise<RunResult> {
    return this.spawn(...args).exited;
  }

  async #command(words: string[], { args = [], allowErrors }: CommandOptions, last: string[] = []): Promise<Outcome> {
    const outcome = readOutcome(await this.run(...words, ...args, ...last));
    const changes = outcome.code === 2 && words.includes("-detailed-exitcode") && outcome.errors.length === 0;
    if (outcome.code === 0 || changes || allowErrors) return outcome;
    throw new Error(`terraform ${words[0]} failed:\n\n${maskSecrets(describeErrors(outcome))}\n`);
  }

  /** Needed only for modules, backends, and providers given by version. */
  init(options: CommandOptions = {}): Promise<Outcome> {
    return this.#command(["init"], options);
  }

  validate(options: CommandOptions = {}): Promise<Outcome> {
    return this.#command(["validate", "-json"], options);
  }

  /** Plans, and saves the plan for `apply({ args: ["tfplan"] })`. */
  async plan(options: CommandOptions = {}): Promise<Plan> {
    const outcome = await this.#command(["plan", "-json", "-detailed-exitcode", "-out=tfplan"], options);
    const detailed = outcome.errors.length === 0 && Object.keys(outcome.actions).length > 0;
    const changes = detailed ? readChanges((await this.#command(["show", "-json", "tfplan"], {})).stdout, outcome) : {};
    return { ...outcome, empty: outcome.code === 0, changes };
  }

  /** Plans and applies in one command. */
  apply(options: CommandOptions = {}): Promise<Outcome> {
    return this.#command(["apply", "-json", "-auto-approve"], options);
  }

  destroy(options: CommandOptions = {}): Promise<Outcome> {
    return this.#command(["destroy", "-json", "-auto-approve"], options);
  }

  /** Runs `terraform import`. The configuration must have a block for `address`. */
  import(address: string, id: string, options: CommandOptions = {}): Promise<Outcome> {
    return this.#command(["import"], options, [address, id]);
  }

  /** The current state. Terraform is asked for it, unless it lies in the directory as a plain file. */
  async state(): Promise<State> {
    const elsewhere = ["terraform.tfstate", "environment"].some((name) =>
      existsSync(join(this.dir, ".terraform", name)),
    );
    const local = existsSync(join(this.dir, "terraform.tfstate")) ? await this.read("terraform.tfstate") : "";
    const text = elsewhere || !isPlainState(local) ? (await this.#command(["state", "pull"], {})).stdout : local;
    return readState(text, async () => (await this.run("show", "-json")).stdout);
  }

  /** The root module's outputs, sensitive ones too. */
  async outputs(): Promise<Attributes> {
    return (await this.state()).outputs;
  }

  /** Ends what still runs and removes the directory. `await using` calls it. */
  async close(): Promise<void> {
    const running = [...this.#running];
    for (const command of running) command.kill("SIGKILL");
    await Promise.allSettled(running.map(({ exited }) => exited));
    this.#providers.close();
    await rm(this.#root, { recursive: true, force: true });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
