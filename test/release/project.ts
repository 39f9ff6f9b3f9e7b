import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { root } from "./commands.ts";

export function write(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** An entry file whose data source `demo_probe` gives, as JSON, what `expression` comes to in a handler. */
export const probe = (prelude, expression, schema = "") => `${prelude}
import { defineProvider, t } from ${JSON.stringify(join(root, "src/index.ts"))};
const provider = defineProvider({ address: "registry.terraform.io/acme/demo" });
const schema = { json: t.string().computed(), ${schema} };
export default provider.module([
  provider.dataSource({ name: "probe", schema, read: async () => ({ json: JSON.stringify(${expression}) }) }),
]);
`;

export const PROBE_CONFIG = 'data "demo_probe" "it" {}\noutput "json" { value = data.demo_probe.it.json }';

export const canMakeAddons = process.platform === "linux" && Boolean(Bun.which("cc"));

/** A native addon that exports 42, and needs libgcc_s as those written in Rust or C++ do. */
export function makeAddon(folder) {
  const source = `int napi_create_int32(void *env, int value, void **result);
    void *napi_register_module_v1(void *env, void *exports) { napi_create_int32(env, 42, &exports); return exports; }`;
  const path = join(folder, "addon.node");
  const command = ["cc", "-shared", "-fPIC", "-x", "c", "-", "-Wl,--no-as-needed", "-lgcc_s", "-o", path];
  const { success, stderr } = Bun.spawnSync(command, { stdin: Buffer.from(source) });
  if (!success) throw new Error(stderr.toString());
  return Bun.file(path).bytes();
}

/** The files of a package that picks its addon by platform and C library, as those made with napi-rs do. */
export const nativePackage = (addon) => ({
  "node_modules/native/package.json": '{ "name": "native", "version": "1.0.0", "license": "MIT" }',
  "node_modules/native/index.js": `
    const isMusl = !require("node:fs").existsSync("/etc/ld.so.cache");
    try {
      if (process.platform === "linux" && process.arch === "${process.arch}") {
        module.exports = isMusl ? require("./native.linux-${process.arch}-musl.node") : require("./native.linux-${process.arch}-gnu.node");
      } else module.exports = require("./native.other.node");
    } catch (cause) {
      throw new Error("Cannot find native binding", { cause });
    }`,
  [`node_modules/native/native.linux-${process.arch}-gnu.node`]: addon,
});
