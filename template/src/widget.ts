import { rules, type State, t } from "terrabun";
import { provider } from "./provider.ts";

// The keys are the API's. Users write their snake_case: `max_spins`.
const schema = {
  id: t.string().computed().stable().describe("The widget's id."),
  name: t
    .string()
    .check(rules.length({ min: 1, max: 63 }))
    .requiresReplace()
    .describe("The widget's name."),
  size: t.enum(["small", "large"]).default("small").describe("How big it is."),
  maxSpins: t.int().optional().describe("How often it may spin."),
  tags: t.map(t.string()).optional().describe("Labels of your own."),
  createdAt: t.timestamp().computed().stable().describe("When it was made."),
};

/** What the API returns. Use its own type, if you have one. */
type Widget = State<typeof schema>;

export const widget = provider.resource({
  name: "widget",
  description: "A widget.",
  schema,
  create: ({ client, plan }) => client.post<Widget>("/widgets", { body: plan }),
  read: ({ client, state }) => client.get<Widget>("/widgets/{id}", { path: state }),
  update: ({ client, state, changes }) =>
    client.patch<Widget>("/widgets/{id}", { path: state, body: changes.mergePatch }),
  delete: ({ client, state }) => client.delete("/widgets/{id}", { path: state }),
  import: "id",
});

export const widgetSource = provider.dataSourceOf(widget, { by: ["id"], description: "Looks up a widget." });
