import { expect } from "bun:test";
import { decode, encode } from "@msgpack/msgpack";
import { launch } from "../../src/client/launch.ts";
import { build } from "../support/build.ts";

export const pack = (value: unknown) => ({ msgpack: encode(value), json: new Uint8Array() });
export const unpack = ({ msgpack }: { msgpack: Uint8Array }) => decode(msgpack);

/** The reply, which must hold no diagnostics. */
export async function clean<Reply extends { diagnostics: unknown[] }>(pending: Promise<Reply>): Promise<Reply> {
  const reply = await pending;
  expect(reply.diagnostics).toEqual([]);
  return reply;
}

/** Starts a compiled example and configures it, for the calls that are newer than the Terraform at hand. */
export async function configured(entry: string, settings: object) {
  const provider = await launch((await build(entry)).executable);
  await clean(provider.v6.getProviderSchema());
  await clean(provider.v6.validateProviderConfig({ config: pack(settings) }));
  await clean(provider.v6.configureProvider({ config: pack(settings) }));
  return provider;
}
