/** `v1/` holds what the first release wrote: a state with private data, a release's folder and a static registry. */
import { afterAll, expect, test } from "bun:test";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Workspace } from "terrabun/testing";
import { findRelease } from "../../release/find.ts";
import { publishToFolder } from "../../release/publish/static.ts";
import { verifyRelease } from "../../release/verify.ts";
import { parseAddress } from "../../src/provider/address.ts";
import { fakeRelease, folders } from "../release/fixtures.ts";
import provider, { config, etags } from "./provider.ts";

const folder = folders(afterAll);
const V1 = join(import.meta.dir, "v1");

const filesIn = (root) =>
  Object.fromEntries(
    Array.from(new Bun.Glob("**").scanSync({ cwd: root, dot: true }), (path) => [
      path,
      readFileSync(join(root, path), "base64"),
    ]),
  );

test("its state and private data open whole, and nothing is planned", async () => {
  await using workspace = await Workspace.create({ provider, config });
  await workspace.write({ "terraform.tfstate": readFileSync(join(V1, "state.json")) });
  const before = await workspace.state();
  expect(await workspace.apply()).toMatchObject({ actions: {}, warnings: [] });
  const after = await workspace.state();
  for (const address of ["acme_server.web", "acme_server.imported"]) {
    expect(after.get(address)).toEqual(before.get(address));
  }
  expect(etags).toContainEqual({ value: "é-1", count: 2n ** 70n });
});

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
