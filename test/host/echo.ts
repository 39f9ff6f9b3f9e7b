import { createHash } from "node:crypto";
import { build } from "../support/build.ts";

export const ECHO = "test/host/providers/echo.ts";

export const echo = () => build(ECHO);

export const sha256 = (text) => createHash("sha256").update(text).digest("hex");
