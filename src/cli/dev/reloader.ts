import { dirname } from "node:path";
import { LoadError } from "../../mux/mux.ts";
import type { Router } from "../../mux/router.ts";
import { explain } from "../explain.ts";
import { load, type Modules, say } from "./load.ts";
import { Sources } from "./sources.ts";

/** Whether a load failed for want of a file or package that has since appeared. */
function isResolved(failure: unknown): boolean {
  const cause = failure instanceof LoadError ? failure.cause : undefined;
  if (!(cause instanceof ResolveMessage)) return false;
  try {
    return Boolean(Bun.resolveSync(cause.specifier, dirname(cause.referrer)));
  } catch {
    return false;
  }
}

/** Keeps the latest version of the author's modules that loads and passes the definition checks. */
export class Reloader {
  readonly #sources: Sources;
  #router: Router | undefined;
  #failure: unknown;
  #queue: Promise<void>;

  constructor(private readonly modules: Modules) {
    this.#sources = new Sources(modules.entries);
    this.#queue = this.#load();
  }

  /** The last good modules, after taking in whatever has been saved up to now. */
  async latest(): Promise<Router | undefined> {
    this.#queue = this.#queue.then(() =>
      this.#sources.changed() || isResolved(this.#failure) ? this.#load() : undefined,
    );
    await this.#queue;
    return this.#router;
  }

  async #load(): Promise<void> {
    const previous = this.#router?.address.source;
    this.#sources.forget();
    try {
      const router = await load(this.modules);
      const { source } = router.address;
      if (previous && source !== previous) {
        throw new Error(`The address changed from ${previous} to ${source}. Restart terrabun dev to serve that one.`);
      }
      this.#router = router;
      this.#failure = undefined;
      if (previous) say("Reloaded.");
    } catch (error) {
      this.#failure = error;
      say(`${explain(error)}${previous ? "\nStill serving the last code that loaded." : ""}`);
    }
  }
}
