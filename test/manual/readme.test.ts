/** The README's provider, as it stands there, under real Terraform. */
import { expect, test } from "bun:test";
import { Workspace } from "terrabun/testing";
import { CREATED_AT, providerFor, README_PROVIDER, readmeApi } from "./readme.ts";

const config = (more: string) => `
  provider "acme" { token = "test-token" }
  resource "acme_server" "web" {
    name    = "web"
    pool_id = "a"
    ${more}
  }
  data "acme_server" "web" { id = acme_server.web.id }`;

test("it creates, updates, imports and destroys a server", async () => {
  await using api = readmeApi();
  await using workspace = await Workspace.create({ provider: await providerFor(api, README_PROVIDER) });
  const apply = async (more: string) => {
    await workspace.write(config(more));
    expect((await workspace.apply()).warnings).toEqual([]);
    expect((await workspace.plan()).actions).toEqual({});
    return workspace.state();
  };

  const created = await apply('tags = { team = "web", tier = "front" }');
  const server = { id: "t1", name: "web", poolId: "a", size: "small", createdAt: CREATED_AT };
  expect(api.objects.get("/servers/t1")).toEqual({ ...server, tags: { team: "web", tier: "front" } });
  expect(api.requests[0].headers.get("authorization")).toBe("Bearer test-token");
  expect(created.get("data.acme_server.web")).toMatchObject({ pool_id: "a", created_at: CREATED_AT });

  // The API merges, so an entry goes only if it is sent as null.
  const updated = await apply('size = "large"\ntags = { team = "web" }');
  expect(api.sent("PATCH")).toMatchObject({ size: "large", tags: { tier: null } });
  expect(api.objects.get("/servers/t1")).toEqual({ ...server, size: "large", tags: { team: "web" } });

  expect((await workspace.run("state", "rm", "acme_server.web")).code).toBe(0);
  await workspace.import("acme_server.web", "t1");
  expect((await workspace.state()).get("acme_server.web")).toEqual(updated.get("acme_server.web"));
  expect((await workspace.plan()).actions).toEqual({});

  expect((await workspace.destroy()).warnings).toEqual([]);
  expect(api.writes).toEqual(["POST /servers", "PATCH /servers/t1", "DELETE /servers/t1"]);
  expect(api.objects.size).toBe(0);
});
