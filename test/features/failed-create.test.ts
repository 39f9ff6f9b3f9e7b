import { describe, expect, test } from "bun:test";
import { ProviderError, t } from "terrabun";
import { FAILING_CREATES } from "../support/cli.ts";
import { byName, demo, id, inState, open, PROTOCOLS } from "./support.ts";

const boom = () => {
  throw new Error("Boom");
};
const nested = (depth) => (depth === 0 ? 1 : [nested(depth - 1)]);
const checkpointThen = (then) => (context) => {
  context.checkpoint({ id: "made" });
  return then(context);
};
const GOOD = { id: "made", address: "a", extra: 1 };

/** Each way for a create to go wrong once the object exists, and what the user is told. */
const FAULTS = {
  wait_throws: [checkpointThen(boom), "Boom"],
  mistyped: [checkpointThen(() => ({ ...GOOD, id: true })), "expected a string, found a boolean"],
  not_an_object: [checkpointThen(() => new Response("{}")), "found a Response"],
  no_result: [checkpointThen(() => {}), "`create` must return address"],
  other_member_mistyped: [() => ({ ...GOOD, address: new Date() }), "found a Date"],
  getter_throws: [() => Object.defineProperty({ ...GOOD }, "address", { get: boom }), "Boom"],
  nested_getter_throws: [
    () => ({ ...GOOD, extra: Object.defineProperty({}, "a", { get: boom, enumerable: true }) }),
    "Boom",
  ],
  comparison_throws: [() => ({ ...GOOD, zone: "other" }), "Boom"],
  too_deep: [() => ({ ...GOOD, extra: nested(500) }), "levels deep"],
  reported: [({ diagnostics }) => diagnostics.error("Half done") ?? GOOD, "Half done"],
  faulty_checkpoint: [({ checkpoint }) => checkpoint({ id: "made", address: true }), "In what `checkpoint` gave"],
  getter_in_checkpoint: [
    checkpointThen(({ checkpoint }) =>
      checkpoint({
        get address() {
          return boom();
        },
      }),
    ),
    "Boom",
  ],
  unreadable_error: [checkpointThen(() => Promise.reject(new Proxy({}, { get: boom }))), "a value that cannot be read"],
  nonsense_path: [checkpointThen(() => Promise.reject(new ProviderError("Odd", { path: 5, detail: 5n }))), "Odd"],
};

describe.each(PROTOCOLS)("a failed create on protocol %d", (protocol) => {
  test("leaves the object in state, tainted and with its id, and the next apply replaces it", async () => {
    let mended = false;
    const deleted = [];
    const provider = demo((demo) =>
      demo.resource({
        name: "server",
        schema: {
          name: t.string(),
          zone: t
            .string()
            .default("north")
            .equivalent((a, b) => ([a, b].includes("other") ? boom() : a === b)),
          address: t.string().computed(),
          extra: t.dynamic().computed(),
          id,
        },
        create: (context) => (mended ? { ...GOOD, id: "remade" } : FAULTS[context.plan.name][0](context)),
        read: ({ state }) => state,
        delete: ({ state }) => deleted.push(`${state.name} ${state.id}`),
      }),
    );
    const names = Object.keys(FAULTS).sort();
    const each = (value) => Object.fromEntries(names.map((name) => [`demo_server.${name}`, value(name)]));
    await using workspace = await open(
      protocol,
      provider,
      names.map((name) => `resource "demo_server" "${name}" { name = "${name}" }`).join("\n"),
    );

    const errors = byName((await workspace.apply({ args: FAILING_CREATES, allowErrors: true })).errors);
    expect(errors).toEqual(Object.fromEntries(names.map((name) => [name, expect.stringContaining(FAULTS[name][1])])));
    expect((await workspace.state()).resources).toMatchObject(
      each((name) => ({ tainted: true, values: { name, id: "made" } })),
    );

    mended = true;
    expect((await workspace.apply()).actions).toEqual(each(() => "replace"));
    expect(deleted.sort()).toEqual(names.map((name) => `${name} made`));
    expect((await workspace.state()).resources).toMatchObject(
      each(() => ({ tainted: false, values: { id: "remade" } })),
    );
  });
});

test("a result need not repeat the computed values that a checkpoint gave inside an attribute", async () => {
  const disk = t.object({ label: t.string(), serial: t.string().computed(), slot: t.int().computed().nullable() });
  const disks = [
    { label: "a", serial: "A", slot: 1 },
    { label: "b", serial: "B", slot: 2 },
  ];
  const provider = demo((demo) =>
    demo.resource({
      name: "server",
      schema: { id, disks: t.list(disk).keyedBy("label") },
      ...inState,
      create: ({ checkpoint }) => checkpoint({ disks: disks.toReversed() }) ?? { id: "made" },
    }),
  );
  await using workspace = await open(
    6,
    provider,
    'resource "demo_server" "a" { disks = [{ label = "a" }, { label = "b" }] }',
  );
  await workspace.apply();
  expect((await workspace.state()).get("demo_server.a")).toEqual({ id: "made", disks });
});
