import { cafe } from "../provider.ts";
import { barista } from "./barista.ts";
import { token } from "./token.ts";

export default cafe.module([barista, token]);
