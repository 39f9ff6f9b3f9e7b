import { expect, test } from "bun:test";
import { Call } from "../lifecycle/call/call.ts";
import { Session } from "../lifecycle/call/session.ts";
import { BOOL, DYNAMIC, STRING } from "../values/type.ts";
import { Typed } from "../values/value.ts";
import { decode, encodeApplied } from "./wire-values.ts";

test("an attribute that cannot be encoded does not cost the rest of an applied object", () => {
  const type = {
    kind: "object",
    attributes: new Map(Object.entries({ id: STRING, mixed: { kind: "list", element: DYNAMIC } })),
  };
  const state = new Map(
    Object.entries({ id: "made", mixed: [new Typed(STRING, "a"), new Typed({ kind: "list", element: BOOL }, [])] }),
  );
  const call = new Call(new Session(), {}, () => ({}));
  expect(Object.fromEntries(decode(type, encodeApplied(call, type, state)))).toEqual({ id: "made", mixed: null });
  expect(call.takeDiagnostics()).toMatchObject([{ severity: "error", path: ["mixed"] }]);
});
