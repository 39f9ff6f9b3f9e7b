import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { NotFoundError } from "terrabun";

export interface WidgetInput {
  name: string;
  size: "small" | "large";
  tags: Record<string, string> | null;
}

export interface Widget extends WidgetInput {
  id: string;
}

/** Stands in for your API by keeping each widget in a JSON file. Replace the bodies with calls to `fetch`. */
export class Client {
  constructor(readonly directory: string) {}

  #path(id: string): string {
    return join(this.directory, `${encodeURIComponent(id)}.json`);
  }

  async #save(id: string, { name, size, tags }: WidgetInput): Promise<Widget> {
    const widget = { id, name, size, tags };
    await mkdir(this.directory, { recursive: true });
    await Bun.write(this.#path(id), JSON.stringify(widget));
    return widget;
  }

  createWidget(input: WidgetInput): Promise<Widget> {
    return this.#save(crypto.randomUUID(), input);
  }

  /** `NotFoundError` tells Terraform that the object is gone. */
  async getWidget(id: string): Promise<Widget> {
    const file = Bun.file(this.#path(id));
    if (!(await file.exists())) throw new NotFoundError(`There is no widget ${id}`);
    return file.json();
  }

  updateWidget(id: string, input: WidgetInput): Promise<Widget> {
    return this.#save(id, input);
  }

  deleteWidget(id: string): Promise<void> {
    return rm(this.#path(id), { force: true });
  }
}
