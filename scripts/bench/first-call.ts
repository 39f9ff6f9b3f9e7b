/** Loads the provider in the entry file that it is given, and creates one item through the tester. */
import { tester } from "terrabun/testing";
import { item } from "./item.ts";

await import(process.argv[2] ?? "");
await tester(item).apply({ name: "one" });
