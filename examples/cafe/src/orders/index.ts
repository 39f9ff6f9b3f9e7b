import { cafe } from "../provider.ts";
import { menu } from "./menu.ts";
import { order } from "./order.ts";
import { remake } from "./remake.ts";

export default cafe.module([menu, order, remake]);
