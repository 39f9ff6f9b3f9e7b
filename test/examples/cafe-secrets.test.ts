import { expect } from "bun:test";
import { join } from "node:path";
import { TextWriter, Uint8ArrayReader, ZipReader } from "@zip.js/zip.js";
import { needs } from "../support/cli.ts";
import { openCafe, TOKEN } from "./cafe.ts";

/** Everything in the saved plan, which is a zip, then the state and the log. */
async function written(workspace) {
  const zip = new ZipReader(new Uint8ArrayReader(await Bun.file(join(workspace.dir, "tfplan")).bytes()));
  const entries = await zip.getEntries();
  const plan = await Promise.all(entries.map((entry) => entry.getData(new TextWriter(), { useWebWorkers: false })));
  return [plan.join("\n"), await workspace.read("terraform.tfstate"), await workspace.read("debug.log")];
}

const LOGGING = { TF_LOG_PROVIDER: "debug", TF_LOG_PATH: "debug.log" };

needs("write-only attributes").test(
  "a password is sent when its version changes, and is in no plan, state or log",
  async () => {
    await using cafe = await openCafe();
    const { api, workspace } = cafe;
    const apply = async (password, version, role) => {
      Object.assign(workspace.env, LOGGING, { TF_VAR_password: password });
      await workspace.write(`
      variable "password" { ephemeral = true }
      resource "cafe_barista" "this" {
        login               = "morning-shift"
        role                = "${role}"
        password_wo         = var.password
        password_wo_version = ${version}
      }`);
      await workspace.plan();
      await workspace.apply({ args: ["tfplan"] });
      for (const text of await written(workspace)) {
        expect(text).toContain("morning-shift");
        expect(text).not.toContain(password);
        expect(text).not.toContain(TOKEN);
      }
      return (await workspace.state()).get("cafe_barista.this").id;
    };

    const id = await apply("first-password", 1, "barista");
    await apply("second-password", 1, "manager");
    expect(() => api.baristas.signIn(id, "first-password")).not.toThrow();
    await apply("second-password", 2, "manager");
    expect(() => api.baristas.signIn(id, "second-password")).not.toThrow();
    expect(() => api.baristas.signIn(id, "first-password")).toThrow("wrong");
  },
);

needs("ephemeral resources").test(
  "an ephemeral token configures a provider, is renewed while in use, revoked afterwards and never written",
  async () => {
    await using cafe = await openCafe({ brewMs: 3_600_000 });
    const { api, workspace, ids } = cafe;
    Object.assign(workspace.env, LOGGING);
    await workspace.write(`
    ephemeral "cafe_token" "run" { ttl_seconds = 2 }
    provider "cafe" {
      alias = "short_lived"
      token = ephemeral.cafe_token.run.value
    }
    resource "cafe_order" "this" {
      provider = cafe.short_lived
      customer = "night-shift"
      items    = [{ drink = "tea" }]
    }`);
    // The API grants an hour while claiming two seconds, so a slow machine cannot let the token lapse.
    api.db.run(`
    CREATE TABLE grants (value TEXT);
    CREATE TRIGGER generous AFTER UPDATE ON tokens BEGIN
      UPDATE tokens SET expires_at = expires_at + 3600000 WHERE id = new.id;
      INSERT INTO grants VALUES (new.value);
      UPDATE orders SET ready_at = 0;
    END`);
    await workspace.plan();
    // Only a renewal makes the order ready, so this ends only if there is one.
    await workspace.apply({ args: ["tfplan"] });

    const grants = api.db.query("SELECT value FROM grants").values().flat();
    expect(grants.length).toBeGreaterThan(new Set(grants).size);
    expect(ids("tokens")).toEqual([]);
    for (const text of await written(workspace)) {
      expect(text).toContain("night-shift");
      for (const value of grants) expect(text).not.toContain(value);
    }
  },
);
