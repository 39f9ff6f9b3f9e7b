import { mux } from "terrabun";
import machines from "./machines.ts";
import operations from "./operations.ts";

export default mux([machines, operations]);
