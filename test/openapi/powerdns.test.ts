/** A provider for a real server, from the document that it serves and the few lines that the manual shows. */
import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checkLifecycle } from "../../src/testing/index.ts";
import { folders, ROOT, spawn, write } from "../kit/cli.ts";
import { projects } from "./api.ts";
import { API_KEY, hasPowerDns, startPowerDns } from "./powerdns.ts";
import { typeErrors } from "./project.ts";

const folder = folders();
const { base, generated, terraform } = projects();

const BY_AUTHOR = /```ts\n\/\/ src\/index\.ts\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/openapi.md"), "utf8"))[1];

test("the author writes at most 25 lines", () => {
  expect(BY_AUTHOR.trimEnd().split("\n").length).toBeWithin(5, 26);
});

if (!hasPowerDns)
  console.warn("Skipped the tests against PowerDNS. Install pdns-server and pdns-backend-sqlite3 to run them.");

describe.if(hasPowerDns)("PowerDNS", () => {
  let [pdns, project] = [];
  const held = async (kind) => (await pdns.request(`/api/v1/servers/localhost/${kind}`)).json();

  beforeAll(async () => {
    pdns = await startPowerDns(folder());
    project = await generated(await (await pdns.request("/api/docs")).json());
    write(project.folder, { "src/index.ts": BY_AUTHOR });
  });
  afterAll(() => pdns?.stop());

  test("zones and TSIG keys are created, updated, imported and destroyed through Terraform", async () => {
    const tf = await terraform(project, pdns, `api_key = "${API_KEY}"`);
    const config = ({ kind, account, secret }) => `
      resource "acme_tsigkey" "it" {
        server_id = "localhost"
        name      = "Transfer"
        algorithm = "hmac-sha256"
        key       = ${JSON.stringify(secret)}
      }
      resource "acme_zone" "it" {
        server_id           = "localhost"
        name                = "Example.ORG."
        kind                = "${kind}"
        account             = "${account}"
        nameservers         = ["ns1.example.org."]
        master_tsig_key_ids = [acme_tsigkey.it.id]
      }
      data "acme_zone" "it" {
        server_id = "localhost"
        id        = acme_zone.it.id
      }`;
    await tf.apply(config({ kind: "Native", account: "a", secret: null }));
    const { id: keyId, key: chosen } = await tf.state("acme_tsigkey.it");
    expect(chosen).toMatch(/^[\w+/]{20,}=*$/);
    expect((await tf.workspace.run("show")).stdout).not.toContain(chosen);

    const key = btoa("a key of our own");
    const changed = config({ kind: "Master", account: "b", secret: key });
    expect(await tf.apply(changed)).toMatchObject({ "acme_zone.it": "update", "acme_tsigkey.it": "update" });
    expect(await held("zones")).toMatchObject([{ name: "example.org.", kind: "Master", account: "b" }]);
    expect(await held(`tsigkeys/${keyId}`)).toMatchObject({ key });

    await pdns.request("/api/v1/servers/localhost/zones/example.org.", {
      method: "PUT",
      body: '{"account": "drifted"}',
    });
    expect(await tf.apply(changed)).toMatchObject({ "acme_zone.it": "update" });

    await tf.reimport("acme_tsigkey.it", `localhost/${keyId}`);
    await tf.reimport("acme_zone.it", "localhost/example.org.");
    expect(await tf.state("acme_tsigkey.it")).toMatchObject({ key });
    // The server never returns the name servers, so state takes them from the configuration, with no request.
    expect(await tf.changes()).toEqual([["acme_zone.it", "update"]]);
    await tf.apply(changed);

    await tf.workspace.destroy();
    expect([await held("zones"), await held("tsigkeys")]).toEqual([[], []]);
  });

  test("checkLifecycle finds no fault in a zone", async () => {
    const { zone } = await import(join(project.folder, "src/generated/resources/zone.ts"));
    const first = { server_id: "localhost", name: "Example.net.", kind: "Native" };
    await checkLifecycle(zone, {
      module: await project.load(),
      provider: { endpoint: `${pdns.url}/api/v1`, api_key: API_KEY },
      samples: [first, { ...first, kind: "Master", account: "b", nameservers: ["ns1.example.net."] }],
      keep: ["kind"],
      importId: ({ server_id, id }) => `${server_id}/${id}`,
    });
  });

  test("a generated test runs once its variables are set", async () => {
    const path = join(project.folder, "test/tsigkey.test.ts");
    // The document has no example, and does not say that the server needs an algorithm.
    write(project.folder, {
      "test/tsigkey.test.ts": readFileSync(path, "utf8")
        .replaceAll("name: ", 'algorithm: "hmac-md5", name: ')
        .replace('["name"]', '["algorithm"]'),
    });
    const run = async (env) =>
      (await spawn(project.folder, [process.execPath, "test", path], { ...process.env, ...env })).stderr;
    expect(await run({})).toMatch(/ 0 pass\n 1 skip/);
    expect(await run({ ACME_ENDPOINT: pdns.url, ACME_API_KEY: API_KEY, ACME_TEST_SERVER_ID: "localhost" })).toMatch(
      / 1 pass\n 0 fail/,
    );
  });

  test("the author's lines type-check", async () => {
    expect(await typeErrors(base)).toBe("");
  });
});
