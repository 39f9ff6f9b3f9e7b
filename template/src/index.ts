import { provider } from "./provider.ts";
import { slug } from "./slug.ts";
import { widget, widgetSource } from "./widget.ts";

export default provider.module([widget, widgetSource, slug]);
