/**
 * Keeps out of an executable what the host does not use of its dependencies. A few of their lines would otherwise make
 * Bun's trimmer keep the whole runtime. An author's own import of grpc-js is not touched: the host has a copy to itself.
 */
import { isBuiltin } from "node:module";
import { dirname, join, relative, sep } from "node:path";

const HOST_SERVER = join(import.meta.dir, "../../src/host/transport/grpc.ts");

/** The namespace of the host's copy, with which the bundler starts the paths of its files. */
export const HOST_COPY = "host-grpc";

const GRPC_ROOT = dirname(Bun.resolveSync("@grpc/grpc-js/package.json", import.meta.dir));

/** A path in that namespace goes into the executable, so it must not name this machine's folders. */
const COPY_ROOT = "@grpc/grpc-js/";

const copyOf = (file: string): string => COPY_ROOT + relative(GRPC_ROOT, file).replaceAll(sep, "/");

/** The file behind a path in that namespace. */
export const originalOf = (copy: string): string => join(GRPC_ROOT, copy.slice(COPY_ROOT.length));

const GRPC_JS = /[\\/]@grpc[\\/]grpc-js[\\/]/;

/** The files through which grpc-js's server loads its client, and TLS and compression, which it is never asked for. */
const UNUSED =
  /^(?:\.\/(?:make-client|channel-credentials|subchannel-interface|backoff-timeout)|@grpc\/proto-loader|zlib)$/;

const PROTOBUF = /[\\/]@bufbuild[\\/]protobuf[\\/].*[\\/](?:text|binary)-encoding\.js$/;

const EMPTY = "module.exports = { BaseSubchannelWrapper: class {} };";

export const slimHost: Bun.BunPlugin = {
  name: "slim-host",
  setup(build) {
    const unused = { path: "empty", namespace: "unused" };
    build.onResolve({ filter: /^@grpc\// }, ({ path, importer }) => {
      // Only the channelz and ORCA services use the loader, and it has an `eval`.
      if (path === "@grpc/proto-loader" && GRPC_JS.test(importer)) return unused;
      if (importer !== HOST_SERVER) return undefined;
      return { path: copyOf(Bun.resolveSync(path, dirname(importer))), namespace: HOST_COPY };
    });
    build.onResolve({ filter: /./ }, ({ path, importer, namespace }) => {
      if (namespace !== HOST_COPY) return undefined;
      if (UNUSED.test(path)) return unused;
      if (isBuiltin(path)) return undefined;
      const file = Bun.resolveSync(path, dirname(originalOf(importer)));
      return path.startsWith("./") ? { path: copyOf(file), namespace: HOST_COPY } : { path: file, namespace: "file" };
    });
    build.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: EMPTY, loader: "js" }));
    build.onLoad({ filter: /./, namespace: HOST_COPY }, async ({ path }) => ({
      loader: "js",
      contents: (await Bun.file(originalOf(path)).text()).replace('require("process")', "{ pid: process.pid }"),
    }));
    build.onLoad({ filter: PROTOBUF }, async ({ path }) => ({
      loader: "js",
      contents: (await Bun.file(path).text())
        .replace("= globalThis;", "= { TextEncoder, TextDecoder };")
        .replace("String.fromCharCode.apply(String, codes)", "String.fromCharCode(...codes)"),
    }));
  },
};
