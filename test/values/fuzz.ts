/** Feeds damaged input to each decoder. `npm run fuzz [runs] [seed]` makes a long run. */
import fc from "fast-check";
import { PrivateStore } from "../../src/lifecycle/call/private-data.ts";
import {
  completeState,
  parseStored,
  readStored,
  rememberStoredSecrets,
} from "../../src/lifecycle/operations/resource/stored.ts";
import { ProviderError } from "../../src/provider/errors.ts";
import { toPlain } from "../../src/schema/convert/to-plain.ts";
import { resolveSchema } from "../../src/schema/define/resolve.ts";
import { t } from "../../src/schema/define/t.ts";
import { decodeJson, encodeJson } from "../../src/values/json.ts";
import { decodeMsgpack } from "../../src/values/msgpack/decode.ts";
import { encodeMsgpack } from "../../src/values/msgpack/encode.ts";
import { ValueError } from "../../src/values/path.ts";
import { encodeType, parseType } from "../../src/values/type.ts";
import { AWKWARD_TEXT, typedValue } from "./arbitraries.ts";

const TOKENS = [
  ...["[", '{"a":', '["list",', '{"type":"dynamic","value":', "9", "1e999999", "-1e999", "null", "\\ud800"],
  ...['"__proto__":{"polluted":1},', '"constructor":{"prototype":{"polluted":1}},', ...AWKWARD_TEXT],
].map((token) => Buffer.from(token));

/** Headers that claim much, a NaN, an extension and a wrapper. */
const HEADERS = ["91", "dcffff", "ddffffffff", "dfffffffff", "dbffffffff", "cb7ff8000000000000", "c70c0c"]
  .concat("92c4092264796e616d696322")
  .map((hex) => Buffer.from(hex, "hex"));

const edit = fc.record({
  at: fc.nat(),
  remove: fc.constantFrom(0, 0, 1, 1, 2, 8, Infinity),
  insert: fc.oneof(fc.uint8Array({ maxLength: 2 }), fc.constantFrom(...TOKENS, ...HEADERS)),
  times: fc.oneof({ weight: 9, arbitrary: fc.constant(1) }, fc.constantFrom(2, 350, 20_000)),
});

/** Valid input with a few edits reaches deeper than random bytes do. */
const damage = fc.array(edit, { maxLength: 3 }).map(
  (edits) =>
    (valid: Uint8Array | string): Buffer =>
      edits.reduce((bytes, { at, remove, insert, times }) => {
        const start = at % (bytes.length + 1);
        const inserted = Buffer.alloc(insert.length * times, insert.length > 0 ? insert : 0);
        return Buffer.concat([bytes.subarray(0, start), inserted, bytes.subarray(start + remove)]);
      }, Buffer.from(valid)),
);

const disk = t.object({ gb: t.bigint().default(1n), key: t.string().sensitive(), more: t.dynamic() });
const schema = { id: t.number(), tags: t.map(t.string()), disks: t.list(disk).block(), boot: disk.block("group") };
const root = resolveSchema(schema, "resource", "fuzz");

/** Each part is what the schema expects, or any JSON. */
const or = (expected: fc.Arbitrary<unknown>) =>
  fc.oneof({ weight: 8, arbitrary: expected }, fc.jsonValue({ maxDepth: 2 }));
const wrapper = typedValue(true).map(([type, value]) => ({
  type: JSON.parse(encodeType(type).toString()),
  value: JSON.parse(encodeJson(type, value)),
}));
const storedDisk = or(fc.record({ gb: or(fc.integer()), key: or(fc.string()), more: or(wrapper) }));
const stored = fc.record(
  {
    id: or(fc.integer()),
    tags: or(fc.dictionary(fc.constantFrom(...AWKWARD_TEXT), fc.string())),
    disks: or(fc.array(storedDisk, { maxLength: 2 })),
    boot: storedDisk,
  },
  { requiredKeys: [] },
);

/** For each decoder, calls to it. What it accepts must also be usable. */
const TARGETS = {
  msgpack: fc.tuple(typedValue(false), damage).map(([[type, value], spoil]) => ({
    input: [type, spoil(encodeMsgpack(type, value))],
    run: (of, bytes) => encodeMsgpack(of, decodeMsgpack(of, bytes)),
  })),
  JSON: fc.tuple(typedValue(true), damage).map(([[type, value], spoil]) => ({
    input: [type, spoil(encodeJson(type, value))],
    run: (of, bytes) => encodeMsgpack(of, decodeJson(of, bytes)),
  })),
  "type JSON": fc.tuple(typedValue(true), damage).map(([[type], spoil]) => ({
    input: [spoil(encodeType(type))],
    run: (bytes) => encodeType(parseType(bytes.toString())),
  })),
  "raw state": fc.tuple(stored, damage).map(([state, spoil]) => ({
    input: [spoil(JSON.stringify(state))],
    run(json) {
      const data = parseStored({ json, flatmap: new Map() });
      rememberStoredSecrets(root, data);
      const state = completeState(root, readStored(root.type, data, ""));
      return [toPlain(root, state, "state"), encodeMsgpack(root.type, state)];
    },
  })),
  "private data": fc.tuple(fc.constantFrom(...AWKWARD_TEXT), fc.json(), damage, damage).map(([key, json, a, b]) => ({
    input: [key, b(`{${JSON.stringify(key)}:"${a(json).toString("base64")}"}`)],
    run(name, bytes) {
      const store = new PrivateStore(bytes);
      const before = store.get(name);
      store.set("added", 1);
      const after = new PrivateStore(store.bytes);
      if (after.get("added") !== 1 || !Bun.deepEquals(after.get(name), before)) throw new Error("an entry was lost");
    },
  })),
};

export const DECODERS = Object.keys(TARGETS);

const prototypes = (): string => [Object, Array, Map, String].map((of) => Reflect.ownKeys(of.prototype).length).join();

/** Throws, with the smallest input found, unless every input gives a value or a refusal and pollutes nothing. */
export function fuzz(decoder: string, numRuns: number, seed: number): { accepted: number; refused: number } {
  const clean = prototypes();
  const counts = { accepted: 0, refused: 0 };
  const property = fc.property(TARGETS[decoder], ({ input, run }) => {
    try {
      run(...input);
      counts.accepted++;
    } catch (error) {
      if (!(error instanceof ValueError || error instanceof ProviderError)) throw error;
      counts.refused++;
    }
    return prototypes() === clean;
  });
  fc.assert(property, { numRuns, seed });
  return counts;
}

if (import.meta.main) {
  const [runs = 100_000, seed = 1] = process.argv.slice(2).map(Number);
  if (!(Number.isSafeInteger(runs) && runs > 0 && Number.isSafeInteger(seed))) {
    console.error("Give whole numbers: npm run fuzz [runs] [seed]");
    process.exit(2);
  }
  for (const decoder of DECODERS) {
    const { accepted, refused } = fuzz(decoder, runs, seed);
    console.log(`${decoder}: ${accepted} accepted, ${refused} refused`);
  }
  const peak = Math.round(process.resourceUsage().maxRSS / 1024);
  console.log(`Peak memory: ${peak} MiB of 1024 allowed`);
  if (peak > 1024) process.exitCode = 1;
}
