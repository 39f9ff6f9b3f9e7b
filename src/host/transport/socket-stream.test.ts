import { expect, test } from "bun:test";
import { SocketStream } from "./socket-stream.ts";

test("what a full socket does not take is written when it drains, in order", async () => {
  let [room, wire] = [3, ""];
  const write = (bytes) => {
    const taken = bytes.subarray(0, room);
    room -= taken.length;
    wire += Buffer.from(taken);
    return taken.length;
  };
  const stream = new SocketStream({ write, setNoDelay() {} });
  const written = Promise.all(
    ["hello", " wide", " world"].map((text) => new Promise((done) => stream.write(text, done))),
  );
  expect(wire).toBe("hel");
  for (let turn = 0; turn < 10; turn++) {
    room = 2;
    stream.drained();
    await Bun.sleep(0);
  }
  await written;
  expect(wire).toBe("hello wide world");
});
