const ENOUGH = 400;

/** The opening paragraphs of a description, up to what would not fit under an attribute's name. */
export function opening(description: string | undefined): string | undefined {
  const text = (description ?? "")
    .toWellFormed()
    .replace(/\r\n?/g, "\n")
    .replace(/(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, "");
  const kept: string[] = [];
  for (const paragraph of text.trim().split(/\n\s*\n/)) {
    const [lead = "", ...rest] = paragraph.split(/^\s*(?:#{1,6}\s|```|~~~|\||[-=]{3})/m);
    if (kept.join("").length > ENOUGH) break;
    if (lead.trim()) kept.push(lead.trim().replace(/[ \t]*\n\s*(?![-*+] |\d+\. )(?=\S)/g, " "));
    if (rest.length > 0) break;
  }
  return kept.join("\n\n") || undefined;
}
