import { rules, t } from "terrabun";
import { provider } from "./provider.ts";

const name = t.string().describe("The widget's name.");
const size = t.enum(["small", "large"]).describe("How big it is.");
const tags = t.map(t.string()).describe("Labels of your own.");

export const widget = provider.resource({
  name: "widget",
  description: "A widget.",
  schema: {
    id: t.string().computed().stable().describe("The widget's id."),
    name: name.check(rules.length({ min: 1, max: 63 })).requiresReplace(),
    size: size.default("small"),
    tags: tags.optional(),
  },
  create: ({ client, plan }) => client.createWidget(plan),
  read: ({ client, state }) => client.getWidget(state.id),
  update: ({ client, state, plan }) => client.updateWidget(state.id, plan),
  delete: ({ client, state }) => client.deleteWidget(state.id),
  import: "id",
});

export const widgetSource = provider.dataSource({
  name: "widget",
  description: "Looks up a widget.",
  schema: {
    id: t.string().describe("The id to look for."),
    name: name.computed(),
    size: size.computed(),
    tags: tags.computed().nullable(),
  },
  read: ({ client, config }) => client.getWidget(config.id),
});
