import { key, lease } from "./blab.ts";
import { job } from "./job.ts";
import { probe } from "./provider.ts";

export default probe.module([job, key, lease]);
