import { afterEach, expect, setSystemTime, test } from "bun:test";
import { unzip, zip } from "./archive.ts";
import { contentHash } from "./checksums.ts";

const files = [
  { name: "terraform-provider-x_v1.0.0", content: new TextEncoder().encode("hello\n"), executable: true },
  { name: "notes", content: new Uint8Array(5000).fill(7), executable: false },
];
const { TZ } = process.env;

afterEach(() => {
  setSystemTime();
  if (TZ === undefined) delete process.env.TZ;
  else process.env.TZ = TZ;
});

test("keeps contents and execute bits", async () => {
  expect(await unzip(await zip(files))).toEqual(files);
});

test("the bytes depend on neither the clock nor the time zone", async () => {
  const first = await zip(files);
  setSystemTime(new Date("2040-06-01"));
  process.env.TZ = "Pacific/Kiritimati";
  expect(await zip(files)).toEqual(first);
});

test("a damaged entry is noticed", async () => {
  const archive = Buffer.from(await zip(files));
  archive[30 + files[0].name.length + 6] ^= 1;
  await expect(unzip(archive)).rejects.toThrow();
});

test("the h1: hash is the one that Terraform locks, whatever the order of the files", () => {
  expect(contentHash(files.slice(0, 1))).toBe("h1:TH2UijXm21NIPW4/f5wiuw73s8o6ut6DIWdH/wElwqY=");
  expect(contentHash(files.toReversed())).toBe(contentHash(files));
});
