/** The benchmark's small provider. */
import { bench, item } from "./item.ts";

export default bench.module([item]);
