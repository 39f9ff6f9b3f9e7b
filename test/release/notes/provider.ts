/** A provider for `api.ts`. It runs those parts of the SDK that call on Bun's APIs, which a trimmer might remove. */
import { defineProvider, t } from "terrabun";
import { restClient, restResource } from "terrabun/rest";

const demo = defineProvider({
  address: "registry.terraform.io/acme/demo",
  rewrites: "anything",
  configure() {
    let session = "stale";
    const bearer = ({ refused }: { readonly refused: boolean }): string => {
      if (refused) session = "fresh";
      return session;
    };
    return restClient({
      baseUrl: String(process.env.API),
      auth: { bearer },
      rate: { perSecond: 200 },
      retry: { delay: 10 },
      timeout: "30s",
      idempotencyKey: "idempotency-key",
      witness: "/version",
    });
  },
});

export default demo.module([
  restResource(demo, {
    name: "note",
    schema: {
      id: t.string().computed().stable(),
      folder: t.string().requiresReplace(),
      title: t.string(),
      author: t.string().computed().usuallyStable(),
    },
    create: { call: "POST /folders/{+folder}/notes", encoding: "multipart" },
    read: "GET /folders/{+folder}/notes/{id}",
    update: "PATCH /folders/{+folder}/notes/{id}",
    delete: "DELETE /folders/{+folder}/notes/{id}",
  }),
]);
