/** Writes `multipart/form-data`. It is written once, so that every try of a request has the same bytes. */

export interface Part {
  readonly name: string;
  readonly content: string | Blob;
  readonly type?: string;
}

/** As browsers escape a name, which keeps it from ending its quotes or its line. */
const quoted = (name: string): string => `"${name.replace(/["\r\n]/g, encodeURIComponent)}"`;

function headOf({ name, content, type }: Part): string[] {
  const disposition = `Content-Disposition: form-data; name=${quoted(name)}`;
  if (typeof content === "string") return type ? [disposition, `Content-Type: ${type}`] : [disposition];
  // Many servers take a part without a file's name for a text field. `Bun.file` has a whole path for its name.
  const path = String(Reflect.get(content, "name") || name);
  const filename = path.split(/[\\/]/).at(-1) ?? name;
  return [
    `${disposition}; filename=${quoted(filename)}`,
    `Content-Type: ${content.type || "application/octet-stream"}`,
  ];
}

export async function toMultipart(parts: readonly Part[]): Promise<{ content: Uint8Array; type: string }> {
  const boundary = `terrabun-${crypto.randomUUID()}`;
  const chunks: Uint8Array[] = [];
  for (const part of parts) {
    const { content } = part;
    chunks.push(Buffer.from([`--${boundary}`, ...headOf(part), "", ""].join("\r\n")));
    chunks.push(typeof content === "string" ? Buffer.from(content) : new Uint8Array(await content.arrayBuffer()));
    chunks.push(Buffer.from("\r\n"));
  }
  chunks.push(Buffer.from(`--${boundary}--\r\n`));
  return { content: Buffer.concat(chunks), type: `multipart/form-data; boundary=${boundary}` };
}
