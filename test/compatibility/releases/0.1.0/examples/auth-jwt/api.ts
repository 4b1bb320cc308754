import { z } from "zod";
import { bearerAuth, createApi } from "zornica";
import { verifyToken } from "./tokens.js";

export const api = createApi({
  title: "Notes",
  version: "1.0.0",
  openapi: { info: { description: "Notes behind JSON Web Tokens. The server prints two tokens to try." } },
  auth: {
    schemes: { bearer: bearerAuth({ bearerFormat: "JWT", verify: verifyToken }) },
    // Users may do anything to their own notes. An admin may also read those of others.
    authorize: (user, { resource, action }) =>
      resource === `notes/${user.name}` || (action === "GET" && user.roles.includes("admin")),
  },
});

const Note = z.object({ text: z.string().max(1000) }).meta({ id: "Note" });
const notes = new Map<string, z.output<typeof Note>[]>();

api.get("/greeting", { security: { optional: true }, output: z.string() }, (_, ctx) => {
  return `Hello, ${ctx.principal?.name ?? "stranger"}`;
});

api.get(
  "/me",
  { security: true, output: z.object({ name: z.string(), roles: z.array(z.string()) }) },
  (_, { principal }) => ({ name: principal.name, roles: [...principal.roles] }),
);

const own = api.group("/users/{user}/notes", {
  tags: ["Notes"],
  security: { resource: ({ path }) => `notes/${path.user}` },
});
own.get("/", { operationId: "listNotes", output: z.array(Note) }, ({ path }) => notes.get(path.user) ?? []);
own.post("/", { operationId: "addNote", input: { body: Note } }, ({ path, body }) => {
  notes.set(path.user, [...(notes.get(path.user) ?? []), body]);
});

const admin = api.group("/admin", { tags: ["Admin"], security: { roles: ["admin"] } });
admin.get("/authors", { operationId: "listAuthors", output: z.array(z.string()) }, () => [...notes.keys()]);
