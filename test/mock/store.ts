import type { Quirks } from "./quirks.ts";

const isObject = (value) => value?.constructor === Object;

/** JSON Merge Patch. */
function merged(target, patch, deep = true) {
  if (!isObject(patch)) return patch;
  const result = isObject(target) ? { ...target } : {};
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete result[key];
    else result[key] = deep ? merged(result[key], value) : value;
  }
  return result;
}

/** The mock's objects by their paths, and what lagging reads still see of them. */
export class Store {
  readonly objects = new Map<string, Record<string, unknown>>();
  readonly #stale = new Map<string, { object: object | undefined; reads: number }>();
  #count = 0;

  constructor(readonly quirks: Quirks) {}

  get key(): string {
    return this.quirks.key ?? "id";
  }

  /** The objects of a collection, oldest first. */
  list(collection: string) {
    const isInside = (path) => path.startsWith(`${collection}/`) && !path.slice(collection.length + 1).includes("/");
    if (!this.quirks.listsLag) return [...this.objects].filter(([path]) => isInside(path)).map(([, object]) => object);
    const paths = new Set([...this.objects.keys(), ...this.#stale.keys()]);
    return [...paths].filter(isInside).flatMap((path) => this.read(path) ?? []);
  }

  /** A new object as the API would keep it. It is not stored yet. */
  draft(given) {
    const id = this.quirks.newId?.(++this.#count) ?? `t${++this.#count}`;
    return this.#kept({ ...given, id }, undefined);
  }

  /** An object after an update. It is not stored yet. */
  revised(before, method: string, given) {
    const { ignores = [], shallowPatch } = this.quirks;
    const after = method === "PUT" ? { [this.key]: before[this.key], ...given } : merged(before, given, !shallowPatch);
    for (const key of ["id", ...ignores]) after[key] = before[key];
    return this.#kept(JSON.parse(JSON.stringify(after)), before);
  }

  #kept(object, before) {
    const versioned = this.quirks.version ? { ...object, version: (before?.version ?? 0) + 1 } : object;
    return this.quirks.rewrite?.(versioned, before) ?? versioned;
  }

  /** Stores an object, or with `undefined` deletes it. */
  write(path: string, object): void {
    if (this.quirks.readLag) this.#stale.set(path, { object: this.objects.get(path), reads: this.quirks.readLag });
    if (object) this.objects.set(path, object);
    else this.objects.delete(path);
  }

  catchUp(): void {
    this.#stale.clear();
  }

  read(path: string) {
    const stale = this.#stale.get(path);
    return stale && stale.reads-- > 0 ? stale.object : this.objects.get(path);
  }
}
