import { readdir } from "node:fs/promises";
import { join } from "node:path";
import type { Key } from "openpgp";
import { type Address, parseAddress } from "../src/provider/address.ts";
import { type AssetNames, assetNames, parseManifest } from "./assets.ts";
import { parseChecksums, sha256 } from "./checksums.ts";
import type { ReleaseLocation } from "./find.ts";
import { checkZip, type ZipContents } from "./pack/check-zip.ts";
import { parseKeys } from "./signing/keys.ts";
import { checkSignature } from "./signing/signature.ts";
import { readBytes, readText } from "./text.ts";

interface Package extends ZipContents {
  /** `os_arch`. */
  target: string;
  file: string;
  size: number;
  sha256: string;
}

/** A release that has passed every check. */
export interface Release extends ReleaseLocation {
  names: AssetNames;
  /** Absent if another tool made the release. */
  address?: Address;
  /** Such as `["5.0", "6.0"]`. */
  protocols: string[];
  packages: Package[];
  /** Every line of SHA256SUMS, by file name. */
  checksums: Map<string, string>;
  /** The key that signed it; absent only under `allowUnsigned`. */
  key?: Key;
}

interface VerifyOptions {
  /** A public key to trust instead of the one beside the release. */
  keyFile?: string;
  /** Accept a release with no signature. A bad signature is refused all the same. */
  allowUnsigned?: boolean;
}

/** Checks a release as a registry and Terraform would. Throws one error that lists every problem. */
export async function verifyRelease(location: ReleaseLocation, options: VerifyOptions = {}): Promise<Release> {
  const { dir, name, version } = location;
  const names = assetNames(name, version);
  const present = await readdir(dir);
  const problems: string[] = [];
  const check = async <T>(file: string, test: (content: Buffer) => T | Promise<T>): Promise<T | undefined> => {
    try {
      if (!present.includes(file)) throw new Error("it is missing");
      return await test(await readBytes(join(dir, file)));
    } catch (error) {
      problems.push(`${file}: ${(error as Error).message}`);
      return undefined;
    }
  };

  const checksums = await check(names.checksums, (content) => parseChecksums(content.toString()));
  const listed = (file: string, content: Uint8Array): string => {
    const hash = sha256(content);
    if (checksums && !checksums.has(file)) throw new Error("SHA256SUMS does not list it");
    if (checksums && checksums.get(file) !== hash) throw new Error("its SHA-256 is not the one in SHA256SUMS");
    return hash;
  };

  let key: Key | undefined;
  if (present.includes(names.signature) || options.keyFile !== undefined) {
    key = await check(names.signature, async (signature) => {
      if (options.keyFile === undefined && !present.includes(names.publicKey)) {
        throw new Error("there is no public key to check it with; pass one with --key");
      }
      const keyFile = options.keyFile ?? join(dir, names.publicKey);
      const keys = (await parseKeys(await readBytes(keyFile), keyFile)).map((one) => one.toPublic());
      return checkSignature(await readBytes(join(dir, names.checksums)), signature, keys);
    });
  } else if (!options.allowUnsigned) {
    problems.push(`${names.signature}: it is missing; registries need it, and mirrors take --allow-unsigned`);
  }

  const protocols = await check(names.manifest, (content) => {
    listed(names.manifest, content);
    return parseManifest(content.toString());
  });

  const packages: Package[] = [];
  const zips = present.filter((file) => file.startsWith(names.prefix) && file.endsWith(".zip"));
  const files = [...new Set([...zips, ...(checksums?.keys() ?? [])])].filter((file) => file !== names.manifest).sort();
  if (files.length === 0) problems.push(`${names.zip("OS_ARCH")}: there is none`);
  for (const file of files) {
    await check(file, async (content) => {
      const target = names.targetOf(file);
      if (!target) throw new Error(`its name is not of the form ${names.zip("OS_ARCH")}`);
      const hash = listed(file, content);
      const contents = await checkZip(content, { name, target, executable: names.executable(target) });
      packages.push({ ...contents, target, file, size: content.length, sha256: hash });
    });
  }

  const address = present.includes(names.address)
    ? await check(names.address, async () => parseAddress((await readText(join(dir, names.address))).trim()))
    : undefined;

  if (problems.length > 0 || !checksums || !protocols) {
    const list = problems.map((problem) => `\n  ${problem}`).join("");
    throw new Error(`${name} ${version} is not a valid release:${list}\nGet the original files, or release it again.`);
  }
  return { ...location, names, address, protocols, packages, checksums, key };
}
