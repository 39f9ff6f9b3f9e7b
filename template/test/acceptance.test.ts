// Real Terraform runs against the provider, which this process serves: there is no build, and breakpoints work.
import { afterAll, expect } from "bun:test";
import { acceptanceTest } from "terrabun/testing";
import provider from "../src/index.ts";
import { startApi, TOKEN } from "./api.ts";

const api = startApi();
afterAll(() => api.stop());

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
  sharedConfig: `provider "scaffold" {
    endpoint = "${api.url}"
    token    = "${TOKEN}"
  }`,
  steps: [
    { config: config("small"), expectState: { "data.scaffold_widget.test": { name: "my-widget", size: "small" } } },
    { config: config("large"), expectState: { "scaffold_widget.test": { size: "large" } } },
    { import: "scaffold_widget.test" },
    {
      name: "deleted outside Terraform",
      before: () => api.widgets.clear(),
      expectActions: { "scaffold_widget.test": "create", "data.scaffold_widget.test": "read" },
    },
    { config: config("huge"), expectError: "Must be one of" },
  ],
  checkDestroy: () => expect(api.widgets.size).toBe(0),
});

acceptanceTest("slug is called from a configuration", {
  provider,
  requires: { terraform: ">=1.8", opentofu: ">=1.7" }, // the first with provider functions
  steps: [
    { config: `output "slug" { value = provider::scaffold::slug("My Widget") }`, expectOutputs: { slug: "my-widget" } },
  ],
});
