import type { Attribute } from "../../../schema/define/attribute.ts";
import { isNull, type Value } from "../../../values/value.ts";
import type { Call } from "../../call/call.ts";
import { PARTIAL, takeResult } from "../../result/take-result.ts";

/** What is known of an object while it is created or updated. It is what state keeps if the handler fails. */
export class Progress {
  /** The attributes that the handler has reported so far. */
  readonly reported = new Set<string>();

  /** `state` starts as the prior state: a failed update has changed only what it says it has. */
  constructor(
    readonly call: Call,
    readonly root: Attribute,
    public state: Value,
    readonly plan: Value,
  ) {}

  /** Notes that the object exists. A new one is taken to be as planned. */
  exists(): void {
    if (isNull(this.state)) this.state = this.plan;
  }

  /** Forgets what a create has reported. */
  retract(): void {
    this.state = null;
    this.reported.clear();
  }

  /** Takes in as much of `data` as can be read, and reports the rest. It never throws. */
  record(handler: string, data: unknown): void {
    const { call, root } = this;
    const take = (part: unknown): void => {
      this.state = takeResult(call, root, { handler, data: part }, this.state, PARTIAL);
    };
    const given = (key: string): unknown => Reflect.get(Object(data), key);
    this.exists();
    try {
      take(data);
      for (const [name, { key }] of root.members) if (given(key) !== undefined) this.reported.add(name);
    } catch (error) {
      if (!call.failed) call.fail(error);
      // A getter that throws for one attribute must not cost the id beside it.
      for (const { key } of root.members.values()) {
        try {
          take({ [key]: given(key) });
        } catch {
          // The call has failed already, and the attribute stays as it was.
        }
      }
    }
  }
}
