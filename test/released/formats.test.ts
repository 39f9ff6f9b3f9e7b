/** `v1/` holds a release's folder and a static registry, as the first release wrote them. */
import { afterAll, expect, test } from "bun:test";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { findRelease } from "../../release/find.ts";
import { publishToFolder } from "../../release/publish/static.ts";
import { verifyRelease } from "../../release/verify.ts";
import { parseAddress } from "../../src/provider/address.ts";
import { fakeRelease, folders } from "../release/fixtures.ts";

const folder = folders(afterAll);
const V1 = join(import.meta.dir, "v1");

const filesIn = (root) =>
  Object.fromEntries(
    Array.from(new Bun.Glob("**").scanSync({ cwd: root, dot: true }), (path) => [
      path,
      readFileSync(join(root, path), "base64"),
    ]),
  );

test("its release verifies, and its registry takes that release again and a newer one", async () => {
  const release = await verifyRelease(await findRelease(join(V1, "release")), {});
  const to = folder();
  cpSync(join(V1, "site"), to, { recursive: true });
  const publish = (what) => publishToFolder(what, { to, address: parseAddress("acme/demo"), progress() {} });
  const published = filesIn(to);

  await publish(await fakeRelease(folder()));
  await publish(release);
  const lists = /(index\.json|versions)$/;
  expect(filesIn(to)).toMatchObject(
    Object.fromEntries(Object.entries(published).filter(([path]) => !lists.test(path))),
  );
  const { versions } = await Bun.file(join(to, "v1/providers/acme/demo/versions")).json();
  expect(versions.map(({ version }) => version)).toEqual(["0.9.0", "1.0.0"]);
});

test("OpenTofu's side of the mirror gets the versions that were there before it", async () => {
  const to = folder();
  cpSync(join(V1, "site"), to, { recursive: true });
  await publishToFolder(await fakeRelease(folder()), { to, address: parseAddress("acme/demo"), progress() {} });
  const [tofu, terraform] = readdirSync(join(to, "mirror")).sort();
  expect([tofu, terraform]).toEqual(["registry.opentofu.org", "registry.terraform.io"]);
  expect(filesIn(join(to, "mirror", tofu))).toEqual(filesIn(join(to, "mirror", terraform)));
});
