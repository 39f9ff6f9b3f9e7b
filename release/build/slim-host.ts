/**
 * Keeps out of an executable what the host does not use of its dependencies. A few of their lines would otherwise make
 * Bun's trimmer keep the whole runtime. An author's own import of grpc-js is not touched: the host has a copy to itself.
 */
import { dirname, join, resolve } from "node:path";
import { fromHere } from "./packages.ts";

const HOST_SERVER = join(import.meta.dir, "../../src/host/transport/grpc.ts");

/** The namespace of the host's copy, with which the bundler starts the paths of its files. */
export const HOST_COPY = "host-grpc";

const GRPC_JS = /[\\/]@grpc[\\/]grpc-js[\\/]/;

/** The files through which grpc-js's server loads its client, and TLS and compression, which it is never asked for. */
const UNUSED =
  /^(?:\.\/(?:make-client|channel-credentials|subchannel-interface|backoff-timeout)|@grpc\/proto-loader|zlib)$/;

const PROTOBUF = /[\\/]@bufbuild[\\/]protobuf[\\/].*[\\/](?:text|binary)-encoding\.js$/;

const EMPTY = "module.exports = { BaseSubchannelWrapper: class {} };";

export const slimHost: Bun.BunPlugin = {
  name: "slim-host",
  setup(build) {
    build.onResolve({ filter: /^(?:@grpc\/|\.\/|zlib$)/ }, ({ path, importer, namespace }) => {
      const isCopy = namespace === HOST_COPY;
      // Only the channelz and ORCA services use the loader, and it has an `eval`.
      const isUnused = isCopy ? UNUSED.test(path) : path === "@grpc/proto-loader" && GRPC_JS.test(importer);
      if (isUnused) return { path: "empty", namespace: "unused" };
      if (!isCopy && !(importer === HOST_SERVER && path.startsWith("@grpc/"))) return undefined;
      // The path goes into the executable as it is given here, so it must not name this machine's folders.
      return { path: fromHere(Bun.resolveSync(path, dirname(resolve(importer)))), namespace: HOST_COPY };
    });
    build.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: EMPTY, loader: "js" }));
    build.onLoad({ filter: /./, namespace: HOST_COPY }, async ({ path }) => ({
      loader: "js",
      contents: (await Bun.file(path).text()).replace('require("process")', "{ pid: process.pid }"),
    }));
    build.onLoad({ filter: PROTOBUF }, async ({ path }) => ({
      loader: "js",
      contents: (await Bun.file(path).text())
        .replace("= globalThis;", "= { TextEncoder, TextDecoder };")
        .replace("String.fromCharCode.apply(String, codes)", "String.fromCharCode(...codes)"),
    }));
  },
};
