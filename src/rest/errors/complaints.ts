/** Finds what an API says is wrong, and about which member, in the usual forms of an error's body. */
import { isPlainObject } from "../../values/describe.ts";
import type { Path } from "../../values/path.ts";

export interface Complaint {
  readonly text: string;
  /** The member's place in the request, in the API's words. It is empty if the complaint names none. */
  readonly place: Path;
}

type Members = Record<string, unknown>;

/** Where an entry has its words. The first that holds any wins. */
const TEXTS = ["message", "Message", "msg", "error_description", "errorMessage", "detail", "error", "title"];
/** These are words only beside a member's name. GitHub's `code` is all that its entries say. */
const TEXTS_ABOUT_MEMBER = ["defaultMessage", "description", "reason", "issue", "messages", "code"];

/** Where an entry names its member. */
const PLACES = [
  "pointer", // RFC 9457
  "field", // Google, Kubernetes, GitHub, Spring
  "loc", // FastAPI
  "param", // Stripe
  "parameter",
  "target", // Azure, OData
  "propertyPath", // Symfony
  "instancePath", // Ajv
  "property",
  "attribute",
];
/** Only in a list of entries. At the top, `name` is the error's class and `path` the request's URL. */
const PLACES_IN_LIST = [...PLACES, "path"];

/** Lists of entries, or maps from a member's name to its complaints. */
const LISTS = ["errors", "fieldErrors", "field_errors", "validationErrors", "validation_errors", "ModelState"];
/** Lists of entries that name their member in `name`, as RFC 7807's example does. */
const NAMED_LISTS = ["invalid-params", "invalid_params", "invalidParams", "invalid_parameters"];
/** These may hold anything, such as a stack or a link, so only their entries that name a member count. */
const DETAILS = ["detail", "error", "details", "causes", "fieldViolations", "field_violations", "violations", "issues"];

/** The names under which a map has the complaints about no member in particular. */
const NO_MEMBER = ["non_field_errors", "__all__", "base"];

const toStep = (step: string): string | number => (/^\d{1,9}$/.test(step) ? Number(step) : step);

function stepsOfPointer(pointer: string): Path {
  // As a URL's fragment, a pointer is percent-encoded too.
  const text = pointer.startsWith("#") ? (new URLSearchParams(`p=${pointer.slice(1)}`).get("p") ?? "") : pointer;
  const steps = text.split("/").filter(Boolean);
  return steps.map((step) => toStep(step.replaceAll("~1", "/").replaceAll("~0", "~")));
}

/** Reads `#/disks/0/gb`, `disks[0].gb`, `disks[0][gb]`, `$.disks.0.gb` and `["disks", 0, "gb"]`. */
function stepsOf(given: unknown): Path {
  if (Array.isArray(given)) return given.filter((step) => typeof step === "string" || typeof step === "number");
  if (typeof given !== "string") return [];
  if (/^#?\/|^#$/.test(given)) return stepsOfPointer(given);
  const steps = given.replace(/^\$(?=[.[]|$)/, "").matchAll(/\[["']?([^\]]*?)["']?\]|([^.[\]]+)/g);
  return Array.from(steps, ([, inBrackets, bare]) => toStep(inBrackets ?? bare ?? "")).filter((step) => step !== "");
}

function placeOf(entry: Members, names: readonly string[]): Path {
  // JSON:API has the same names one level down.
  const holders = isPlainObject(entry.source) ? [entry.source, entry] : [entry];
  const places = holders.flatMap((holder) => names.map((name) => stepsOf(holder[name])));
  return places.find((place) => place.length > 0) ?? [];
}

function inEntry(entry: Members, placeNames: readonly string[]): Complaint[] {
  const place = placeOf(entry, placeNames);
  const textNames = place.length > 0 ? [...TEXTS, ...TEXTS_ABOUT_MEMBER] : TEXTS;
  const said = textNames.map((name) => inValue(entry[name], PLACES)).find((found) => found.length > 0) ?? [];
  const details = DETAILS.flatMap((name) => inValue(entry[name], PLACES_IN_LIST));
  return [
    ...said.map((complaint) => (complaint.place.length > 0 ? complaint : { ...complaint, place })),
    ...LISTS.flatMap((name) => inListOrMap(entry[name])),
    ...NAMED_LISTS.flatMap((name) => inValue(entry[name], ["name", ...PLACES_IN_LIST])),
    ...details.filter((complaint) => complaint.place.length > 0),
  ];
}

/** A key is read in up to two ways, so without a limit a deep body would take for ever. */
const MAX_DEPTH = 8;

function pruned(value: unknown, depth: number): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (depth === MAX_DEPTH) return undefined;
  if (Array.isArray(value)) return value.map((element) => pruned(element, depth + 1));
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, pruned(member, depth + 1)]));
}

function inValue(value: unknown, placeNames: readonly string[]): Complaint[] {
  if (typeof value === "string") return value.trim() ? [{ text: value.trim(), place: [] }] : [];
  if (Array.isArray(value)) return value.flatMap((element) => inValue(element, placeNames));
  return isPlainObject(value) ? inEntry(value, placeNames) : [];
}

/** `{ "name": ["is blank"], "disks": [{}, { "gb": ["is too small"] }] }`, as Rails, Django and ASP.NET write. */
function inMap(value: unknown, place: Path): Complaint[] {
  if (Array.isArray(value)) {
    return value.flatMap((element, at) => inMap(element, isTextMap(element) ? [...place, at] : place));
  }
  if (isPlainObject(value) && !isEntry(value)) {
    return Object.entries(value).flatMap(([name, said]) =>
      inMap(said, NO_MEMBER.includes(name) ? place : [...place, ...stepsOf(name)]),
    );
  }
  return inValue(value, PLACES).map((found) => (place.length > 0 ? { ...found, place } : found));
}

/** In a map, a member that is called `title` or `message` has a list. An entry has a string there. */
const isEntry = (value: Members): boolean => TEXTS.some((name) => typeof value[name] === "string");

const inListOrMap = (value: unknown): Complaint[] =>
  isPlainObject(value) ? inMap(value, []) : inValue(value, PLACES_IN_LIST);

/** Whether every member ends in a list of texts. An object that an API sends back as it got it seldom does. */
function isTextMap(value: unknown): value is Members {
  if (!isPlainObject(value)) return false;
  const isList = (said: unknown): boolean =>
    Array.isArray(said) && said.every((element) => typeof element === "string" || isTextMap(element));
  return Object.values(value).every((said) => isList(said) || isTextMap(said));
}

/** A map with nothing around it, as Django REST framework and Rails' scaffold give. */
function isBareMap(body: unknown): body is Members {
  if (!isTextMap(body)) return false;
  const names = Object.keys(body);
  return !names.some((name) => name === "error" || name === "detail" || LISTS.includes(name));
}

export interface Complaints {
  readonly all: readonly Complaint[];
  /** Whether nothing but its shape says that the body is an error's, so that its texts may be values instead. */
  readonly guessed: boolean;
}

export function complaintsIn(given: unknown): Complaints {
  const body = pruned(given, 0);
  // GitLab has its map in `message`, and others theirs in `error`.
  const wrapped = [Object(body).message, Object(body).error].find(isBareMap);
  if (wrapped && Object.keys(wrapped).length > 0) return { all: inMap(wrapped, []), guessed: false };
  if (isBareMap(body)) return { all: inMap(body, []), guessed: true };
  return { all: inValue(body, Array.isArray(body) ? PLACES_IN_LIST : PLACES), guessed: false };
}
