# Bun cannot read Plug'n'Play.
nodeLinker: node-modules
