# Only Bun needs its install script.
allowBuilds:
  bun: true
  protobufjs: false
