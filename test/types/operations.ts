// Compiled by types.test.ts under TypeScript 5 and 7. It is never run.
import { expectTypeOf } from "vitest";
import { z } from "zod";
import {
  binary,
  createApi,
  type FormPart,
  form,
  formParts,
  ndjson,
  type Operation,
  problemType,
  sse,
  text,
} from "zornica";

const api = createApi({ title: "Types", version: "1" });
const User = z.object({ id: z.int(), kind: z.enum(["a", "b"]), joined: z.date() });
const Id = z.object({ id: z.int() });

// Input is inferred, and only what was declared is there.
const getUser = api.get(
  "/users/{id}",
  { input: { path: Id, query: z.object({ limit: z.int().default(10) }) }, output: User, errors: [404] },
  async (input) => {
    expectTypeOf(input).toEqualTypeOf<{ path: { id: number }; query: { limit: number } }>();
    // @ts-expect-error no body was declared
    input.body;
    return { id: 1, kind: "a", joined: new Date() };
  },
);
expectTypeOf(getUser.method).toEqualTypeOf<"GET">();
expectTypeOf(getUser.path).toEqualTypeOf<"/users/{id}">();
export const anyOperation: Operation = getUser;

getUser.url({ path: { id: 1 } });
getUser.url({ path: { id: 1 }, query: { limit: 2 } });
// @ts-expect-error the path is required
getUser.url();
// @ts-expect-error id is a number
getUser.url({ path: { id: "1" } });
api.get("/plain", {}, () => {}).url();

api.get("/files/{name}.json/{*rest}", {}, ({ path }) => {
  expectTypeOf(path).toEqualTypeOf<{ name: string; rest: string }>();
});
expectTypeOf(api.route("put", "/x", {}, () => {}).method).toEqualTypeOf<"PUT">();

// The template and input.path must agree.
// @ts-expect-error {name} is not declared
api.get("/a/{id}/{name}", { input: { path: Id } }, () => {});
// @ts-expect-error the path has no {id}
api.get("/b", { input: { path: Id } }, () => {});
// @ts-expect-error there is no such location
api.get("/c", { input: { query: Id, params: Id } }, () => {});
// @ts-expect-error the path has no {slug}
api.get("/d/{id}", { where: { slug: "int" } }, () => {});
// @ts-expect-error there is no such option
api.get("/e", { securty: true }, () => {});

// Returns follow the output.
// @ts-expect-error a field is missing
api.get("/f", { output: User }, () => ({ id: 1 }));
// @ts-expect-error not a member of the enum
api.get("/g", { output: User }, async () => ({ id: 1, kind: "c", joined: new Date() }));
// @ts-expect-error nothing was declared, so nothing is returned
api.get("/h", {}, () => ({ id: 1 }));

const Located = z.object({ location: z.string() });
api.post("/i", { output: { status: 201, headers: Located, body: Id } }, () => ({
  headers: { location: "/" },
  body: { id: 1 },
}));
// @ts-expect-error the headers are required
api.post("/j", { output: { status: 201, headers: Located, body: Id } }, () => ({ body: { id: 1 } }));
api.post("/k", { output: { status: 202 } }, () => {});

const either = [{ status: 200, body: Id }, { status: 303, headers: Located }, { status: 204 }] as const;
api.put("/l", { output: either }, async () =>
  Math.random() > 0.5 ? { status: 200, body: { id: 1 } } : { status: 303, headers: { location: "/" } },
);
api.put("/m", { output: [{ status: 200, body: Id }, { status: 204 }] }, () => ({ status: 204 }));
// @ts-expect-error that status was not declared
api.put("/n", { output: either }, () => ({ status: 201, body: { id: 1 } }));
// @ts-expect-error that status has no body
api.put("/o", { output: either }, () => ({ status: 204, body: { id: 1 } }));

// Body kinds.
api.post(
  "/p",
  { input: { body: [Id, form(Id)] } },
  ({ body }) => void expectTypeOf(body).toEqualTypeOf<{ id: number }>(),
);
api.post("/q", { input: { body: binary("image/*") } }, ({ body }) => void crypto.subtle.digest("SHA-256", body));
api.post("/r", { input: { body: text("text/csv", { stream: true }) } }, ({ body }) => {
  expectTypeOf(body).toEqualTypeOf<AsyncIterable<string>>();
});
api.post("/s", { input: { body: formParts() } }, ({ body }) => {
  expectTypeOf(body).toEqualTypeOf<AsyncIterable<FormPart>>();
});
api.post("/t", { input: { body: ndjson(Id) }, output: ndjson(User) }, async function* ({ body }) {
  for await (const { id } of body) yield { id, kind: "a", joined: new Date() };
});
api.get("/u", { output: sse({ tick: z.int(), user: User }) }, async function* () {
  yield { event: "tick", data: 1, id: 1 };
});
// @ts-expect-error the data belongs to another event
api.get("/v", { output: sse({ tick: z.int(), user: User }) }, async function* () {
  yield { event: "user", data: 1 };
});

// The hook sees typed input.
api.post("/w", { validate: ({ body }) => void expectTypeOf(body.id).toBeNumber(), input: { body: Id } }, () => {});

const Short = problemType({ type: "urn:short", status: 409, title: "Short", extensions: z.object({ left: z.int() }) });
Short("Two left", { extensions: { left: 2 } });
// @ts-expect-error the extensions are required
Short("Two left");
api.post("/x", { errors: [404, Short] }, () => {});
// @ts-expect-error not an error
api.post("/y", { errors: ["404"] }, () => {});

createApi({
  title: "Model",
  version: "1",
  errorModel: { schema: z.object({ error: z.string() }), map: (problem) => ({ error: problem.message }) },
  openapi: {
    info: { description: "Only the fields that are given" },
    webhooks: { joined: { post: { requestBody: { content: { "application/json": { schema: User } } } } } },
    "x-team": "core",
  },
});
createApi({
  title: "Edit",
  version: "1",
  openapi: (document) => {
    document.info.description = "Edited";
  },
  // @ts-expect-error the map must give the model's shape
  errorModel: { schema: z.object({ error: z.string() }), map: () => ({ message: "" }) },
});
api.post("/w2", { validate: () => {} }, () => {});
