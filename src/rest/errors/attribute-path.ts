/** Finds the attribute that an API means by a place in a request, such as `/data/attributes/disk_size`. */
import { foldKey } from "../../log/secret-keys.ts";
import { type Attribute, childOf } from "../../schema/define/attribute.ts";
import { isPlainObject } from "../../values/describe.ts";
import type { Path } from "../../values/path.ts";

/** Steps that wrap a request's members, or say which part of the request they are in. */
const ENVELOPES = ["data", "attributes", "relationships", "body", "query", "properties", "spec", "metadata", "request"];

const isEnvelope = (step: string | number | undefined): boolean => ENVELOPES.includes(String(step));

/** The place without the envelopes that it starts with. Its last step stays, since a member may be called `data`. */
export function withoutEnvelopes(place: Path): Path {
  const start = place.findIndex((step) => !isEnvelope(step));
  return place.slice(start);
}

function memberFor(parent: Attribute, step: string): Attribute | undefined {
  const members = [...parent.members.values()];
  const exact = members.find(({ key }) => key === step);
  if (exact) return exact;
  // ASP.NET says `DiskSize`, and Google `disk_size`, of what was sent as `diskSize`.
  return members.find(({ key, path }) => [key, String(path.at(-1))].some((name) => foldKey(name) === foldKey(step)));
}

/** As many steps as the schema can follow, in its keys. */
function follow(root: Attribute, place: Path): Path {
  const path: (string | number)[] = [];
  let parent = root;
  for (const step of place) {
    const isKeyed = parent.kind === "object" || parent.kind === "union";
    const child = isKeyed ? memberFor(parent, String(step)) : childOf(parent, step);
    if (!child) break;
    if (isKeyed) path.push(child.key);
    else if (parent.kind === "map") path.push(String(step));
    else if (typeof step === "number") path.push(step);
    else break;
    parent = child;
  }
  return path;
}

function parsed(body: unknown): unknown {
  try {
    return typeof body === "string" ? JSON.parse(body) : undefined;
  } catch {
    return undefined;
  }
}

/** Whether `server` in `server.name` stands for the whole object, and not for one member among others. */
function namesWhole(step: string | number | undefined, sent: unknown): boolean {
  const body = parsed(sent);
  if (!isPlainObject(body)) return false;
  const keys = Object.keys(body).map(foldKey);
  return keys.length === 1 || !keys.includes(foldKey(String(step)));
}

/** The place as it is, and then without each of its envelopes in turn. */
function readings(place: Path, sent: unknown): Path[] {
  const all = [place];
  for (let at = 0; at < place.length - 1; at++) {
    if (!isEnvelope(place[at]) && !(at === 0 && namesWhole(place[at], sent))) break;
    all.push(place.slice(at + 1));
  }
  return all;
}

/** `undefined` if the schema has no such attribute. `sent` is the request's body. */
export function attributePath(place: Path, root: Attribute | undefined, sent: unknown): Path | undefined {
  if (place.length === 0) return undefined;
  if (!root) return withoutEnvelopes(place);
  let partial: Path | undefined;
  for (const reading of readings(place, sent)) {
    const path = follow(root, reading);
    if (path.length === reading.length) return path;
    if (path.length === 0) continue;
    partial ??= path;
    // It starts with an attribute, so its later steps name something inside that and not beside it.
    if (!isEnvelope(reading[0])) break;
  }
  return partial;
}
