import { expect } from "bun:test";
import { openCafe, TOKEN } from "../examples/cafe.ts";
import { needs } from "../support/cli.ts";

needs("ephemeral resources", "write-only attributes").test(
  "a trace log of the cafe shows its HTTP traffic and none of its secrets",
  async () => {
    await using cafe = await openCafe();
    const { api, workspace } = cafe;
    const password = `pass "word" & more`;
    Object.assign(workspace.env, { TF_LOG: "trace", TF_VAR_password: password });
    api.db.run(`
    CREATE TABLE issued (value TEXT);
    CREATE TRIGGER note AFTER INSERT ON tokens BEGIN INSERT INTO issued VALUES (new.value); END`);
    await workspace.write(`
    variable "password" { ephemeral = true }
    ephemeral "cafe_token" "run" {}
    provider "cafe" {
      alias = "short_lived"
      token = ephemeral.cafe_token.run.value
    }
    resource "cafe_barista" "this" {
      login               = "morning-shift"
      password_wo         = var.password
      password_wo_version = 1
    }
    resource "cafe_order" "this" {
      provider = cafe.short_lived
      customer = "night-shift"
      items    = [{ drink = "tea" }]
    }`);
    const log = [await workspace.apply(), await workspace.destroy()]
      .map(({ stdout, stderr }) => stdout + stderr)
      .join();

    const issued = api.db.query("SELECT value FROM issued").values().flat();
    expect(issued).not.toEqual([]);
    for (const secret of [TOKEN, "& more", ...issued]) expect(log).not.toContain(secret);
    expect(log).toMatch(/\[DEBUG\].*Sending HTTP Request.*Authorization="\*\*\*"/);
    expect(log).toMatch(/tf_http_req_body=.*morning-shift/);
    expect(log).toMatch(/tf_http_res_body=.*night-shift/);
  },
);
