import { chmod, mkdir, open, readFile, unlink } from "node:fs/promises";
import { dirname } from "node:path";
import { isKnown, rules, t } from "terrabun";
import { formatMode, mode, parseMode, path } from "./attributes.ts";
import { bytesOf, digests, digestsOf, isBase64, textOf } from "./content.ts";
import { replaceFile } from "./disk.ts";
import { files } from "./provider.ts";

export const file = files.resource({
  name: "file",
  description: "A file. Missing parent directories are made. Creating it never overwrites what is there already.",
  schema: {
    path: path.requiresReplace(),
    content: t.string().optional().check(rules.exactlyOneOf("content_base64")).describe("The file's text, in UTF-8."),
    content_base64: t
      .string()
      .optional()
      .check((text) => !isBase64(text) && "Must be padded base64 on one line, as from `filebase64()`.")
      .describe("The file's exact bytes, for anything but text."),
    mode: mode("0644"),
    ...digests,
  },

  // The digests follow from the content, so the plan can show them, and what depends on them need not wait.
  modifyPlan({ plan: { content, content_base64 } }) {
    if (isKnown(content) && isKnown(content_base64)) return digestsOf(bytesOf({ content, content_base64 }));
  },

  create: ({ client, plan, checkpoint }) =>
    client.at(plan.path, async (target) => {
      const bytes = bytesOf(plan);
      await mkdir(dirname(target), { recursive: true });
      await using handle = await open(target, "wx", 0o600);
      // The file exists now. If the write fails, Terraform still knows of it.
      checkpoint({});
      await handle.writeFile(bytes);
      await handle.chmod(parseMode(plan.mode));
      return digestsOf(bytes);
    }),
  read: ({ client, state }) =>
    client.existing("file", state.path, async (target, stats) => {
      const bytes = await readFile(target);
      // Bytes that are not text come back as base64, so that the plan shows the change and state stays exact.
      const content = state.content_base64 === null ? textOf(bytes) : null;
      const content_base64 = content === null ? bytes.toString("base64") : null;
      return { path: state.path, content, content_base64, mode: formatMode(stats.mode), ...digestsOf(bytes) };
    }),
  update: ({ client, plan, changes }) =>
    client.existing("file", plan.path, async (target, stats) => {
      const bytes = bytesOf(plan);
      if (changes.has("sha256")) await replaceFile(target, bytes, parseMode(plan.mode), stats);
      else await chmod(target, parseMode(plan.mode));
      return digestsOf(bytes);
    }),
  delete: ({ client, state }) => client.existing("file", state.path, (target) => unlink(target)),

  import: "path",
  moveFrom: {
    local_file({ state, provider }) {
      // Some releases of OpenTofu give only the provider's name, so the state has to look right too.
      const isLocal = provider === "local" || provider.endsWith("/hashicorp/local");
      if (!isLocal || typeof state.filename !== "string") return null;
      // Here `content` is not sensitive, so taking over a secret could show it in a plan.
      if (typeof state.sensitive_content === "string") return null;
      const { filename: path, content, content_base64, file_permission: mode } = state;
      return { path, content, content_base64, mode };
    },
  },
});

export const fileSource = files.dataSource({
  name: "file",
  description: "Reads a file.",
  schema: {
    path,
    content: t
      .string()
      .computed()
      .nullable()
      .describe("The file's text. Null unless it is UTF-8 in Unicode normal form C, as Terraform's strings are."),
    content_base64: t.string().computed().describe("The file's exact bytes."),
    ...digests,
  },
  read: ({ client, config }) =>
    client.at(config.path, async (target) => {
      const bytes = await readFile(target);
      return { content: textOf(bytes), content_base64: bytes.toString("base64"), ...digestsOf(bytes) };
    }),
});
