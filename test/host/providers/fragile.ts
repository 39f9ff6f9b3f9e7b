import { writeSync } from "node:fs";
import echo from "./echo.ts";

if (process.env.FRAGILE === "throw") throw new Error("the licence file is missing");
if (process.env.FRAGILE === "print") {
  // These two bypass `console` and `process.stdout`.
  writeSync(1, "straight to the descriptor\n");
  await Bun.write(Bun.stdout, "through Bun.write\n");
}

export default echo;
