import { afterAll, expect, test } from "bun:test";
import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { FILES } from "./files.ts";
import { clean, configured, pack } from "./wire.ts";

const typeName = "files_directory";
const root = mkdtempSync(join(tmpdir(), "terrabun-states-"));

/** A process of its own with the store configured, as each Terraform run has. */
async function openStore() {
  const provider = await configured(FILES, { root });
  const { v6 } = provider;
  await clean(
    v6.configureStateStore({ typeName, config: pack({ path: "states" }), capabilities: { chunkSize: 1024 } }),
  );
  return {
    close: provider[Symbol.asyncDispose],
    list: async () => (await clean(v6.getStates({ typeName }))).stateIds,
    lock: (stateId) => v6.lockState({ typeName, stateId, operation: "apply" }),
    unlock: (stateId, lockId) => v6.unlockState({ typeName, stateId, lockId }),
    delete: (stateId) => v6.deleteState({ typeName, stateId }),
    async read(stateId) {
      const chunks = await Array.fromAsync(v6.readStateBytes({ typeName, stateId }));
      const text = Buffer.concat(chunks.map(({ bytes }) => bytes)).toString();
      return { text, diagnostics: chunks.flatMap(({ diagnostics }) => diagnostics) };
    },
    write: (stateId, text) =>
      v6.writeStateBytes(
        text.match(/.{1,1024}/g).map((part, index) => ({
          meta: index === 0 ? { typeName, stateId } : undefined,
          bytes: Buffer.from(part),
          totalLength: text.length,
          range: { start: index * 1024, end: index * 1024 + part.length - 1 },
        })),
      ),
  };
}

const [one, other] = await Promise.all([openStore(), openStore()]);
afterAll(async () => {
  await Promise.all([one.close(), other.close()]);
  rmSync(root, { recursive: true });
});

test("states are written, read, listed and deleted, and only their owner can see them", async () => {
  expect(await one.list()).toEqual([]);
  expect((await clean(one.read("default"))).text).toBe("");

  const long = JSON.stringify(Array.from({ length: 1000 }, (_, index) => index));
  await clean(one.write("default", long));
  await clean(one.write("eu.prod", "{}"));
  expect((await clean(other.read("default"))).text).toBe(long);
  expect(await other.list()).toEqual(["default", "eu.prod"]);
  expect(["states", "states/default.tfstate"].map((path) => statSync(join(root, path)).mode & 0o777)).toEqual([
    0o700, 0o600,
  ]);

  for (const name of ["default", "eu.prod", "never-written"]) await clean(one.delete(name));
  expect(readdirSync(join(root, "states"))).toEqual([]);
});

test("a write takes the old file's place in one step, so a reader keeps the whole old state", async () => {
  await clean(one.write("atomic", "old"));
  await using reader = await open(join(root, "states/atomic.tfstate"));
  await clean(one.write("atomic", "new"));
  expect(await reader.readFile("utf8")).toBe("old");
  expect((await other.read("atomic")).text).toBe("new");
});

test("of the runs that race for a lock one wins, and only it can unlock", async () => {
  const replies = await Promise.all([one, other, one, other].map((store) => store.lock("race")));
  const winners = replies.filter(({ diagnostics }) => diagnostics.length === 0);
  expect(winners).toHaveLength(1);
  const [{ lockId }] = winners;
  expect((await other.lock("race")).diagnostics).toMatchObject([
    { summary: "The workspace race is locked", detail: expect.stringContaining(`${lockId} (apply on`) },
  ]);
  await clean(other.lock("unrelated"));

  expect((await other.unlock("race", lockId.slice(0, 8))).diagnostics).toMatchObject([
    { summary: "Another run holds the lock" },
  ]);
  await clean(one.unlock("race", lockId));
  await clean(other.lock("race"));
});

test.each(["../outside", "a/b", "a\\b", "..", "", "a\n", "a\0", "Prod", "x".repeat(201)])(
  "the workspace name %j is refused",
  async (name) => {
    const replies = [one.write(name, "{}"), one.read(name), one.lock(name), one.unlock(name, "id"), one.delete(name)];
    for (const { diagnostics } of await Promise.all(replies)) {
      expect(diagnostics).toMatchObject([{ summary: expect.stringContaining("cannot name a workspace") }]);
    }
    expect(readdirSync(root).filter((entry) => entry !== "states")).toEqual([]);
  },
);
