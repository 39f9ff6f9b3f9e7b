import { copyFile, mkdir, stat, symlink } from "node:fs/promises";
import { join, resolve } from "node:path";
import { type Reattach, serveForReattach } from "../../host/debug/reattach.ts";
import { Router } from "../../mux/router.ts";
import { protocolsOf } from "../../protocol/support.ts";
import { fullSources, parseAddress, portableSource } from "../../provider/address.ts";
import { asModule, Module, type ProviderModule } from "../../provider/module.ts";
import { parseReattach } from "./json.ts";

/**
 * Where Terraform gets a provider from.
 *
 * @example
 * const sources: ProviderSource[] = [
 *   acme, // a module, served by the test's own process
 *   { address: "acme/acme", executable: "dist/terraform-provider-acme" },
 *   { address: "hashicorp/random", version: "~> 3.6" }, // installed by `terraform init`
 *   { address: "acme/acme", reattach: process.env.TF_REATTACH_PROVIDERS ?? "" }, // already running
 * ];
 */
export type ProviderSource =
  | ProviderModule
  | (Named & { readonly executable: string })
  | (Named & { readonly version: string })
  | (Named & { readonly reattach: string });

interface Named {
  readonly address: string;
  /** The provider's `typePrefix`, if it has one. Configurations know the provider by it. */
  readonly typePrefix?: string;
}

function typePrefixOf(provider: ProviderSource): string | undefined {
  if (provider instanceof Module) return provider.parts[0].provider.typePrefix;
  return "typePrefix" in provider ? provider.typePrefix : undefined;
}

/** What Terraform must be told to find a set of providers. */
export class Providers {
  /** The body of `required_providers`. */
  readonly required: Record<string, { source: string; version?: string }> = {};
  /** The value of `TF_REATTACH_PROVIDERS`. */
  readonly reattach: Record<string, unknown> = {};
  readonly #installed: string[] = [];
  readonly #overrides: string[] = [];
  readonly #servers: Reattach[] = [];

  constructor(
    private readonly mirror: string,
    private readonly platform: string,
  ) {}

  async add(provider: ProviderSource, pinned: 5 | 6 | undefined): Promise<void> {
    if (typeof provider?.address !== "string") asModule(provider, "The provider under test");
    const address = parseAddress(provider.address);
    const { source } = address;
    const name = typePrefixOf(provider) ?? address.name;
    if (this.required[name]) throw new Error(`Two providers are named ${name}. Join modules with mux([...]).`);
    // As users' modules write it. With another address, such a module would not get the test's `provider` block.
    this.required[name] = { source: portableSource(address) };
    if ("executable" in provider) {
      for (const full of fullSources(address)) {
        this.#overrides.push(
          `${quote(full)} = ${quote(await this.#folderFor(full, address.name, resolve(provider.executable)))}`,
        );
      }
    } else if ("reattach" in provider) {
      const advice = "Give the value of TF_REATTACH_PROVIDERS that the provider printed, without its name and quotes.";
      const complaint = `The \`reattach\` of ${provider.address} is not a JSON object. ${advice}`;
      Object.assign(this.reattach, parseReattach(provider.reattach, complaint));
    } else if ("version" in provider) {
      this.required[name] = { source: portableSource(address), version: provider.version };
      this.#installed.push(...fullSources(address));
    } else {
      const router = new Router(asModule(provider, "The provider under test"));
      const protocol = protocolsOf(router, pinned).at(-1) ?? 6;
      const server = serveForReattach({ address: source, protocol, router: () => router });
      this.#servers.push(server);
      Object.assign(this.reattach, server.providers);
    }
  }

  /** `dev_overrides` takes a folder. It lies in the mirror, since `terraform init` insists on installing it too. */
  async #folderFor(source: string, name: string, executable: string): Promise<string> {
    if (!(await stat(executable).catch(() => undefined))?.isFile()) {
      throw new Error(`There is no executable ${executable}. Run \`terrabun build\` first.`);
    }
    const folder = join(this.mirror, source, "0.0.1", this.platform);
    await mkdir(folder, { recursive: true });
    const link = join(folder, `terraform-provider-${name}`);
    await (process.platform === "win32" ? copyFile(executable, `${link}.exe`) : symlink(executable, link));
    return folder;
  }

  /** A CLI configuration under which Terraform downloads only what was asked for by version. */
  cliConfig(): string {
    const methods = [
      this.#overrides.length > 0 && `dev_overrides {\n${this.#overrides.join("\n")}\n}`,
      `filesystem_mirror {\npath = ${quote(this.mirror)}\n}`,
      this.#installed.length > 0 && `direct {\ninclude = ${JSON.stringify(this.#installed)}\n}`,
    ];
    return `provider_installation {\n${methods.filter(Boolean).join("\n")}\n}\n`;
  }

  /** Waits for the modules to close the clients of commands that have ended. Call it only while none runs. */
  async finish(): Promise<void> {
    await Promise.all(this.#servers.map((server) => server.finish()));
  }

  close(): void {
    for (const server of this.#servers.splice(0)) server.close();
  }
}

const quote = (text: string): string => JSON.stringify(text);
