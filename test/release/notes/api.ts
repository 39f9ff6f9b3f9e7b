/** An API with sessions, a rate limit, tasks, titles that it rewrites, and replies in Shift JIS. */

const NOTES = "/folders/a/b/notes";

/** 日本, since `TextEncoder` writes only UTF-8. */
const AUTHOR = new Uint8Array([0x93, 0xfa, 0x96, 0x7b]);

function inShiftJis({ id, title }) {
  const body = new Blob([`{"id": "${id}", "title": "${title}", "author": "`, AUTHOR, '"}']);
  return new Response(body, { headers: { "content-type": "application/json; charset=shift_jis" } });
}

export function notesApi() {
  const notes = new Map();
  /** Which of its habits the provider has met. */
  const seen = new Set();
  let made = 0;

  function reply(habit, body, init = {}) {
    seen.add(habit);
    return Response.json(body, init);
  }

  async function create(request) {
    if (!seen.has("rate limit")) {
      return reply("rate limit", {}, { status: 429, headers: { "retry-after": new Date().toUTCString() } });
    }
    const id = String(++made);
    notes.set(id, { id, title: (await request.formData()).get("title").toLowerCase() });
    return new Response(null, { status: 202, headers: { "operation-location": "/task", location: `${NOTES}/${id}` } });
  }

  async function answer(request) {
    const { pathname } = new URL(request.url);
    if (request.headers.get("authorization") !== "Bearer fresh") return reply("stale session", {}, { status: 401 });
    if (pathname === "/version") return reply("witness", { version: 1 });
    if (pathname === "/task") return reply("task", { status: "succeeded" });
    if (pathname === NOTES && request.method === "POST") return create(request);

    const note = notes.get(pathname.replace(`${NOTES}/`, ""));
    if (!note) return Response.json({ message: "No such note" }, { status: 404 });
    if (request.method === "PATCH") note.title = (await request.json()).title.toLowerCase();
    if (request.method === "DELETE") notes.delete(note.id);
    return inShiftJis(note);
  }

  const server = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: answer });
  return { url: server.url.href, notes, seen, [Symbol.dispose]: () => void server.stop(true) };
}
