import { expect } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { waitFor } from "terrabun";
import { ProviderDefinition as Provider5 } from "../../../src/protocol/generated/tfplugin5.ts";
import { ProviderDefinition as Provider6 } from "../../../src/protocol/generated/tfplugin6.ts";
import { describe, encode, refuseErrors } from "./wire.ts";

const NAMES_IN_5 = {
  getProviderSchema: "getSchema",
  validateProviderConfig: "prepareProviderConfig",
  validateResourceConfig: "validateResourceTypeConfig",
  validateDataResourceConfig: "validateDataSourceConfig",
  configureProvider: "configure",
  stopProvider: "stop",
};

/** The requests in which Terraform announces no capabilities. */
const UNANNOUNCED = ["openEphemeralResource", "validateActionConfig"];

const diagnosticsIn = (message) => message.diagnostics ?? message.diagnostic ?? message.completed?.diagnostics ?? [];
const isClean = (message) => !message.error && !diagnosticsIn(message).some(({ severity }) => severity === 1);

/** Stands where Terraform's core would: one provider process, called by protocol 6's names on either protocol. */
export class Core {
  /** The RPCs that the provider has answered without an error, as `package.Service/Method`. */
  readonly served = new Set<string>();
  readonly warnings: string[] = [];
  capabilities = { deferralAllowed: false, writeOnlyAttributesAllowed: true };
  schema;
  identities;

  /** `root` is the folder that the test provider uses for an API. */
  constructor(
    readonly plugin,
    readonly root: string,
  ) {}

  get protocol() {
    return this.plugin.handshake.protocol;
  }

  #method(name) {
    const [service, stub, own] =
      this.protocol === 5 ? [Provider5, this.plugin.v5, NAMES_IN_5[name] ?? name] : [Provider6, this.plugin.v6, name];
    return { send: stub[own], id: `${service.fullName}/${service.methods[own].name}` };
  }

  /** Makes a call, and gives its response whatever it says. */
  async attempt(name, request?) {
    const { send, id } = this.#method(name);
    const clientCapabilities = UNANNOUNCED.includes(name) ? undefined : this.capabilities;
    const response = await send(Array.isArray(request) ? request : { clientCapabilities, ...request });
    if (isClean(response)) this.served.add(id);
    if (response.deferred)
      expect(this.capabilities.deferralAllowed, "only a client that allows it is deferred").toBeTrue();
    expect(response.legacyTypeSystem, "Terraform's checks stay on").toBeFalsy();
    return response;
  }

  /** Makes a call, and throws its errors. */
  async call(name, request?) {
    return this.accept(await this.attempt(name, request));
  }

  accept(message) {
    refuseErrors(diagnosticsIn(message));
    this.warnings.push(...describe(diagnosticsIn(message)));
    return message;
  }

  /** The messages of a streamed response. Leaving the loop early cancels the call. */
  async *stream(name, request) {
    const { send, id } = this.#method(name);
    const call = send(request).on("error", () => {});
    let clean = true;
    try {
      for await (const message of call) {
        clean &&= isClean(message);
        yield message;
      }
      if (clean) this.served.add(id);
    } finally {
      call.cancel();
    }
  }

  async loadSchemas() {
    this.schema = await this.call("getProviderSchema");
    this.identities = (await this.call("getResourceIdentitySchemas")).identitySchemas;
  }

  async configure(settings = { root: this.root }) {
    const config = encode(this.schema.provider.block, settings);
    await this.call("validateProviderConfig", { config });
    await this.call("configureProvider", { config, terraformVersion: "1.15.0" });
  }

  /** What the test provider's handlers have noted. */
  get events() {
    const path = join(this.root, "events");
    return existsSync(path) ? readFileSync(path, "utf8").trimEnd().split("\n") : [];
  }

  until(event) {
    return waitFor(() => this.events.includes(event), { timeout: "1m", delay: 5, maxDelay: 50, description: event });
  }
}
