const GRPC_JS = /[\\/]@grpc[\\/]grpc-js[\\/]/;

/** The files through which grpc-js's server loads its client, and compression that Terraform never uses. */
const SERVER_FILES = /[\\/]@grpc[\\/]grpc-js[\\/]build[\\/]src[\\/](channelz|orca|server-interceptors)\.js$/;
const UNNEEDED = /^const (\w+) = (require\("(?:\.\/make-client|\.\/channel-credentials|zlib)"\));/gm;

/**
 * Keeps what a provider's server does not use of grpc-js off the launch path. It is only put off, so an author's own
 * gRPC client still works, and a later grpc-js that is laid out otherwise is merely slower to load.
 */
export const slimGrpc: Bun.BunPlugin = {
  name: "slim-grpc",
  setup(build) {
    build.onLoad({ filter: SERVER_FILES }, async ({ path }) => ({
      loader: "js",
      contents: (await Bun.file(path).text()).replace(
        UNNEEDED,
        "const $1 = new Proxy({}, { get: (_, name) => $2[name] });",
      ),
    }));
    // Only the channelz and ORCA services use the loader, and its `eval` would make `--trim` keep more.
    build.onResolve({ filter: /^@grpc\/proto-loader$/ }, ({ path, importer }) =>
      GRPC_JS.test(importer) ? { path, namespace: "unused" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "module.exports = {};", loader: "js" }));
  },
};
