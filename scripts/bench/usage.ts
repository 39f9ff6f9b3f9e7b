/** Stands in for a provider: runs `BENCH_PROVIDER`, and adds its CPU time and peak memory to `BENCH_USAGE`. */
import { appendFileSync } from "node:fs";

const { BENCH_PROVIDER = "", BENCH_USAGE = "" } = process.env;
const { resourceUsage } = Bun.spawnSync([BENCH_PROVIDER], { stdio: ["inherit", "inherit", "inherit"] });
appendFileSync(BENCH_USAGE, `${Number(resourceUsage.cpuTime.total) / 1000} ${resourceUsage.maxRSS}\n`);
