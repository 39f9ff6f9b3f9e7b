// Real Terraform runs against the provider, which this process serves: there is no build, and breakpoints work.
import { afterAll, expect } from "bun:test";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { acceptanceTest } from "terrabun/testing";
import { Client } from "../src/client.ts";
import provider from "../src/index.ts";

const directory = mkdtempSync(join(tmpdir(), "widgets-"));
afterAll(() => rmSync(directory, { recursive: true }));

const config = (size: string): string => `
  resource "scaffold_widget" "test" {
    name = "my-widget"
    size = "${size}"
  }
  data "scaffold_widget" "test" {
    id = scaffold_widget.test.id
  }
`;

acceptanceTest("a widget is created, changed, imported, remade and destroyed", {
  provider,
  sharedConfig: `provider "scaffold" { directory = ${JSON.stringify(directory)} }`,
  steps: [
    { config: config("small"), expectState: { "data.scaffold_widget.test": { name: "my-widget", size: "small" } } },
    { config: config("large"), expectState: { "scaffold_widget.test": { size: "large" } } },
    { import: "scaffold_widget.test" },
    {
      name: "deleted outside Terraform",
      before: ({ state }) => new Client(directory).deleteWidget(String(state.get("scaffold_widget.test").id)),
      expectActions: { "scaffold_widget.test": "create", "data.scaffold_widget.test": "read" },
    },
    { config: config("huge"), expectError: "Must be one of" },
  ],
  checkDestroy: () => expect(readdirSync(directory)).toEqual([]),
});

acceptanceTest("slug is called from a configuration", {
  provider,
  requires: { terraform: ">=1.8", opentofu: ">=1.7" }, // the first with provider functions
  steps: [
    { config: `output "slug" { value = provider::scaffold::slug("My Widget") }`, expectOutputs: { slug: "my-widget" } },
  ],
});
