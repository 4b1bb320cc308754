import { z } from "zod";
import { createApi, problem } from "zornica";

export const api = createApi({
  title: "Notes",
  version: "1.0.0",
  openapi: { info: { description: "Reads that a cache can revalidate, and writes that cannot lose an update." } },
});

const Note = z.object({ text: z.string().meta({ examples: ["Buy milk"] }) }).meta({ id: "Note" });
const Tagged = z.object({ ETag: z.string() });

interface StoredNote {
  readonly text: string;
  readonly etag: string;
  readonly lastModified: Date;
}

// One counter for all notes: a note that is deleted and made again never repeats a tag.
let revision = 1;
const store = new Map<string, StoredNote>([
  ["welcome", { text: "Hello", etag: '"1"', lastModified: new Date("2026-01-05T09:00:00Z") }],
]);

function find(name: string): StoredNote {
  const note = store.get(name);
  if (!note) throw problem(404, "No such note");
  return note;
}

api.get(
  "/notes/{name}",
  { operationId: "getNote", summary: "Get a note", conditional: true, output: Note, errors: [404] },
  ({ path }, ctx) => {
    const note = find(path.name);
    ctx.setHeader("cache-control", "no-cache");
    ctx.checkPreconditions(note);
    return note;
  },
);

api.put(
  "/notes/{name}",
  {
    operationId: "putNote",
    summary: "Create a note with If-None-Match: *, or replace one with If-Match",
    conditional: true,
    input: { body: Note },
    output: [
      { status: 200, headers: Tagged, body: Note },
      { status: 201, headers: Tagged, body: Note },
    ],
    errors: [428],
  },
  ({ path, body }, ctx) => {
    const current = store.get(path.name);
    // Nothing is awaited between the check and the write, so no other request can come between them.
    ctx.checkPreconditions(current);
    if (current && ctx.header("if-match") === undefined) throw problem(428, "Send the note's ETag in If-Match.");
    const note = { ...body, etag: `"${++revision}"`, lastModified: new Date() };
    store.set(path.name, note);
    const parts = { headers: { ETag: note.etag }, body: note };
    return current ? { status: 200, ...parts } : { status: 201, ...parts };
  },
);

api.delete(
  "/notes/{name}",
  { operationId: "deleteNote", summary: "Delete a note", conditional: true, errors: [404] },
  ({ path }, ctx) => {
    ctx.checkPreconditions(find(path.name));
    store.delete(path.name);
  },
);
