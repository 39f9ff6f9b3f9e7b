/** The item as a `restResource`. */
import { restResource } from "terrabun/rest";
import { bench, schema } from "./shared.ts";

export default bench.module([
  restResource(bench, {
    name: "item",
    schema,
    create: "POST /items",
    read: "GET /items/{id}",
    update: "PATCH /items/{id}",
    delete: "DELETE /items/{id}",
  }),
]);
