/**
 * Upgrades the parts of a Swagger 2.0 document, one at a time, so that a broken operation costs only itself. Schemas
 * stay as they are: the upgrader would copy them, and so part them from the file that their references start in.
 */
import { upgradeFromTwoToThree } from "@scalar/openapi-upgrader/2.0-to-3.0";
import { asArray, asNode, asText, type Node } from "./document.ts";

const upgrade = (parts: Node): Node => asNode(upgradeFromTwoToThree({ swagger: "2.0", ...parts }));

const HELD = "x-held-schema";

/** `operation` has its parameters and responses in place, not by reference. */
export function upgradeOperation(operation: Node, root: Node): Node {
  const held: unknown[] = [];
  const hold = (schema: unknown): Node => ({ [HELD]: held.push(schema) - 1 });
  const parameters = asArray(operation.parameters).map(asNode);
  const [body, form] = ["body", "formData"].map((place) => parameters.filter((one) => one.in === place));
  const [consumes = [], produces = []] = ["consumes", "produces"].map((key) =>
    asArray(operation[key] ?? root[key]).flatMap((type) => asText(type) ?? []),
  );
  const formSchema = {
    properties: Object.fromEntries(form?.map((field) => [field.name, field]) ?? []),
    required: form?.filter(({ required }) => required).map(({ name }) => name),
  };
  const formTypes = consumes.filter((type) => /form/.test(String(type)));
  const skeleton = {
    consumes: form?.length
      ? formTypes.length > 0
        ? formTypes
        : ["application/x-www-form-urlencoded"]
      : consumes.length > 0
        ? consumes
        : undefined,
    produces: produces.length > 0 ? produces : undefined,
    parameters: (form?.length ? [{ required: true, schema: formSchema }] : (body ?? [])).map(
      ({ required, schema }) => ({
        in: "body",
        name: "body",
        required,
        schema: hold(schema),
      }),
    ),
    responses: Object.fromEntries(
      Object.entries(asNode(operation.responses)).map(([status, response]) => {
        const { schema, headers } = asNode(response);
        const names = Object.keys(asNode(headers)).map((name) => [name, {}]);
        return [status, { headers: Object.fromEntries(names), ...(schema !== undefined && { schema: hold(schema) }) }];
      }),
    ),
  };
  const upgraded = asNode(asNode(asNode(upgrade({ paths: { "/": { post: skeleton } } }).paths)["/"]).post);
  const { requestBody, responses } = upgraded;
  for (const message of [requestBody, ...Object.values(asNode(responses))]) {
    for (const media of Object.values(asNode(asNode(message).content)).map(asNode)) {
      Object.assign(media, { schema: held[Number(asNode(media.schema)[HELD])] });
    }
  }
  // In Swagger, a parameter is its own schema.
  const others = parameters.filter((one) => one.in !== "body" && one.in !== "formData");
  return { ...operation, requestBody, responses, parameters: others.map((one) => ({ ...one, schema: one })) };
}

/** The servers and security schemes. Of several schemes for one host, the safe one comes first. */
export function upgradeRoot(root: Node): Node {
  const schemes = asArray(root.schemes).filter((scheme) => scheme === "https" || scheme === "http");
  const { servers, components } = upgrade({
    host: asText(root.host),
    basePath: asText(root.basePath),
    schemes: schemes.length === 0 || schemes.includes("https") ? ["https"] : ["http"],
    securityDefinitions: Object.fromEntries(
      Object.entries(asNode(root.securityDefinitions)).map(([name, scheme]) => [name, { ...asNode(scheme) }]),
    ),
  });
  return { ...root, servers, components };
}
