import { mux } from "terrabun";
import orders from "./orders/index.ts";
import staff from "./staff/index.ts";

export default mux([orders, staff]);
