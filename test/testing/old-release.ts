import { defineProvider, t } from "terrabun";

const provider = defineProvider({ address: "example.com/test/keys" });

/** Version 0 of a resource that lives in state alone, so that it works as an executable. */
export default provider.module([
  provider.resource({
    name: "key",
    schema: {
      title: t.string(),
      pin: t.string().optional().sensitive(),
      seed: t.string().optional().writeOnly(),
      secret: t.string().computed().sensitive(),
    },
    create: () => ({ secret: "made-by-the-api" }),
    read: ({ state }) => state,
    delete() {},
  }),
]);
