/**
 * What changes for a provider's users between two schemas. `describe/` makes a plain description of a schema, `read/`
 * gets one from a module, an executable or a file, `compare/` finds the changes between two, and `print.ts` shows them.
 */
export type { Change, Comparison } from "./compare/change.ts";
export { compareDescriptions } from "./compare/compare.ts";
export { type Description, formatDescription } from "./describe/description.ts";
export { describeProvider } from "./describe/from-router.ts";
export { formatChanges, formatComparison } from "./print.ts";
export { describeModules } from "./read/modules.ts";
