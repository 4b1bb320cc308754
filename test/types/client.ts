// Compiled by types.test.ts under TypeScript 5 and 7. It is never run.
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type } from "arktype";
import * as v from "valibot";
import { expectTypeOf } from "vitest";
import { z } from "zod";
import {
  binary,
  createApi,
  duration,
  form,
  formParts,
  type Group,
  jsonArray,
  ndjson,
  problemType,
  sse,
  text,
  transformer,
} from "zornica";
import { type CallOptions, createClient, type ProblemDetails, type Result } from "zornica/client";
import { createTestClient } from "zornica/testing";
import type * as crud from "../../examples/basic-crud/api.js";

declare const todo: () => never;
declare const file: File;
const baseUrl = "";
const api = createApi({ title: "Client", version: "1" });
const Id = z.object({ id: z.int() });
type BodyOf<R> = R extends { ok: true; body: infer Body } ? Body : never;

// A module is searched for its operations, and the rest of its exports are passed over.
const users = createClient<typeof crud>({ baseUrl });
const user = await users.get("/users/{id}", { path: { id: 1 } });
type User = { name: string; email: string; role: "member" | "admin"; id: number; joined: string };
if (user.status === 200) expectTypeOf(user.body).toEqualTypeOf<User>();
if (user.ok) expectTypeOf(user.status).toEqualTypeOf<200>();
else expectTypeOf(user.problem).toEqualTypeOf<ProblemDetails>();
// A proxy may send any status, with any body.
if (user.status === 502) expectTypeOf(user.body).toBeUnknown();
if (user.status === 404) expectTypeOf(user.body).toBeUnknown();
// @ts-expect-error it may have failed
user.body.name;

await users.get("/users");
await users.get("/users", { query: { limit: 1 }, headers: { authorization: "" }, signal: AbortSignal.abort() });
const created = await users.post("/users", { body: { name: "", email: "" } });
if (created.ok) {
  expectTypeOf(created.headers.get("location")).toEqualTypeOf<string>();
  expectTypeOf(created.headers.get("etag")).toEqualTypeOf<string | null>();
}
await users.patch("/users/{id}", { path: { id: 1 }, body: { name: "" } });
expectTypeOf<BodyOf<Result<typeof crud.deleteUser>>>().toEqualTypeOf<undefined>();
expectTypeOf<CallOptions<typeof crud.createUser>["body"]["name"]>().toBeString();
const head = await users.head("/users");
expectTypeOf(head.body).toEqualTypeOf<undefined>();
// @ts-expect-error there is no such path
users.get("/people");
// @ts-expect-error a path that could be any has no type
users.get(baseUrl as string);
// @ts-expect-error values go in `path`, where they are escaped
users.get(`/users/${baseUrl as string}`);
// @ts-expect-error the path has no PUT
users.put("/users");
// @ts-expect-error the path values are required
users.get("/users/{id}");
// @ts-expect-error id is a number
users.get("/users/{id}", { path: { id: "1" } });
// @ts-expect-error there is no such parameter
users.get("/users", { query: { limt: 1 } });
// @ts-expect-error no query is declared
users.get("/users/{id}", { path: { id: 1 }, query: { a: 1 } });
// @ts-expect-error no body is declared
users.get("/users", { body: {} });
// @ts-expect-error the email is required
users.post("/users", { body: { name: "" } });
// @ts-expect-error it takes JSON
users.post("/users", { form: { name: "", email: "" } });
createTestClient<typeof crud>(api).get("/users/{id}", { path: { id: 1 } });

// Types follow the wire.
const unixTime = z.codec(z.int(), z.date(), { decode: (s) => new Date(s), encode: (date) => date.getTime() });
const Rich = z.object({
  at: z.date().nullable(),
  big: z.int64(),
  set: z.set(z.date()),
  map: z.map(z.string(), z.bigint()),
  unix: unixTime,
  term: duration().default(5),
  flag: z.stringbool(),
  coerced: z.coerce.date(),
  note: z.string().optional(),
  rows: z.array(z.object({ n: z.int().default(1) })).readonly(),
  pair: z.tuple([z.date(), z.int()]),
  point: z.codec(z.object({ xy: z.string() }), z.object({ x: z.int() }), { decode: todo, encode: todo }),
  either: z.union([z.object({ a: unixTime }), z.object({ b: z.int().default(1) })]),
  any: z.unknown(),
});
const rich = api.post("/rich", { input: { body: Rich }, output: Rich }, todo);
expectTypeOf<BodyOf<Result<typeof rich>>>().toEqualTypeOf<{
  at: string | null;
  big: string;
  set: string[];
  map: Record<string, string>;
  unix: number;
  term: string;
  flag: string;
  coerced: string;
  note?: string | undefined;
  rows: { n: number }[];
  pair: [string, number];
  point: { xy: string };
  either: { a: number } | { b: number };
  any: unknown;
}>();
// What arrived can be sent back.
declare const arrived: BodyOf<Result<typeof rich>>;
createClient<[typeof rich]>({ baseUrl }).post("/rich", {
  body: { ...arrived, at: new Date(), big: 1n, term: undefined },
});

const Tree = z.object({
  at: z.date(),
  extra: z.json(),
  get children() {
    return z.array(Tree);
  },
});
const Short = problemType({
  type: "urn:short",
  status: 409,
  title: "Short",
  extensions: z.object({ until: z.date() }),
});
const Late = problemType({ type: "urn:late", status: 409, title: "Late" });
const envelope = transformer((data) => ({ data }), { schema: (body) => z.object({ data: body, at: z.date() }) });
const Color = z.object({ r: z.int() });
const within = (group: Group<object, unknown, string, []>) => group.get("/reports/{id}", { output: Id }, todo);

const operations = {
  api,
  Tree,
  Short,
  tree: api.put("/tree", { input: { body: Tree }, output: Tree }, todo),
  order: api.post(
    "/orders",
    { output: [{ status: 201, body: Id }, { status: 202 }], errors: [404, Short, Late] },
    todo,
  ),
  wrapped: api.group("/w", { transform: [envelope] }).get("/", { output: z.date(), transform: [envelope] }, todo),
  moved: api.get("/moved", { output: { status: 303, headers: z.object({ Location: z.string() }) } }, todo),
  report: within(api.group("/admin")),
  bodies: {
    login: api.post("/login", { input: { body: form(z.object({ user: z.string().nullable() })) } }, todo),
    upload: api.post("/upload", { input: { body: z.object({ files: z.array(z.file()) }) } }, todo),
    either: api.post("/either", { input: { body: [Id, form(Id)] } }, todo),
    maybe: api.post("/maybe", { input: { body: Id.optional() } }, todo),
    parts: api.post("/parts", { input: { body: formParts() } }, todo),
    raw: api.put("/raw", { input: { body: binary("image/*") }, output: text("text/csv") }, todo),
    streams: {
      lines: api.post("/lines", { input: { body: ndjson(Id) }, output: ndjson(z.date()) }, todo),
      array: api.post("/array", { input: { body: jsonArray(Id) }, output: jsonArray(z.date()) }, todo),
      events: api.get("/events", { output: sse({ tick: z.date(), user: Id }) }, todo),
    },
  },
  color: api.get("/colors/{color}", { input: { path: z.object({ color: Color }) } }, todo),
  tenant: api.get("/tenant", { input: { headers: z.object({ "X-Tenant": z.int() }) } }, todo),
  jar: api.get("/jar", { input: { cookies: z.object({ sid: z.string(), seen: z.array(z.int()) }) } }, todo),
  valibot: api.post(
    "/valibot/{id}",
    {
      input: {
        path: toStandardJsonSchema(v.object({ id: v.number() })),
        body: toStandardJsonSchema(v.object({ n: v.optional(v.number(), 1) })),
      },
      output: toStandardJsonSchema(v.object({ n: v.optional(v.number(), 1), at: v.date() })),
    },
    ({ path, body }) => {
      expectTypeOf(path).toEqualTypeOf<{ id: number }>();
      return { n: body.n, at: new Date() };
    },
  ),
  ark: api.post(
    "/ark/{id}",
    {
      input: { path: type({ id: "number" }), query: type({ "draft?": "boolean" }), body: type({ n: "number = 1" }) },
      output: type({ n: "number = 1", at: "Date" }),
    },
    ({ path, body }) => {
      expectTypeOf(path).toEqualTypeOf<{ id: number }>();
      return { n: body.n, at: new Date() };
    },
  ),
};
const client = createClient<typeof operations>({ baseUrl });

const tree = await client.put("/tree", { body: { at: "", extra: { a: [1] }, children: [] } });
if (tree.ok) expectTypeOf(tree.body.children[0]?.children[0]?.at).toEqualTypeOf<string | undefined>();

const order = await client.post("/orders");
if (order.status === 201) expectTypeOf(order.body).toEqualTypeOf<{ id: number }>();
if (order.status === 202) expectTypeOf(order.body).toEqualTypeOf<undefined>();
if (order.status === 409) {
  expectTypeOf(order.problem.type).toEqualTypeOf<"urn:short" | "urn:late" | "about:blank">();
  if (order.problem.type === "urn:short") expectTypeOf(order.problem.until).toBeString();
  // @ts-expect-error another problem may have this status
  order.problem.until;
}

const wrapped = await client.get("/w");
if (wrapped.ok) expectTypeOf(wrapped.body).toEqualTypeOf<{ data: { data: string; at: string }; at: string }>();
const report = await client.get("/admin/reports/{id}", { path: { id: "a" } });
if (report.ok) expectTypeOf(report.body).toEqualTypeOf<{ id: number }>();

const Model = z.object({ error: z.string(), at: z.date() });
const modelled = await createClient<typeof crud, typeof Model>({ baseUrl }).get("/users");
if (!modelled.ok) expectTypeOf(modelled.body).toEqualTypeOf<{ error: string; at: string } | string | undefined>();

// The types demand what the client cannot know at run time.
client.post("/login", { form: { user: "" } });
client.post("/login", { form: new FormData() });
// @ts-expect-error it is a form
client.post("/login", { body: { user: "" } });
// @ts-expect-error the server would read the text "null"
client.post("/login", { form: { user: null } });
client.post("/upload", { form: { files: [file, new Blob()] } });
// @ts-expect-error a file makes it a form
client.post("/upload", { body: { files: [file] } });
client.post("/either", { body: { id: 1 } });
client.post("/either", { form: { id: 1 } });
client.post("/maybe");
client.post("/parts", { form: { title: "", video: file } });

const csv = await client.put("/raw", { raw: file, contentType: "image/png", read: "text" });
if (csv.ok) expectTypeOf(csv.body).toEqualTypeOf<string>();
const blob = await client.put("/raw", { raw: new Uint8Array(), contentType: "image/png", read: "blob" });
if (blob.ok) expectTypeOf(blob.body).toEqualTypeOf<Blob>();
// @ts-expect-error it must say how to read the answer
client.put("/raw", { raw: file, contentType: "image/png" });
// @ts-expect-error it must say what the bytes are
client.put("/raw", { raw: file, read: "text" });

const moved = await client.get("/moved", { redirect: "manual" });
if (moved.status === 303) expectTypeOf(moved.headers.get("Location")).toBeString();
// @ts-expect-error a followed redirect would answer for another operation
client.get("/moved");

client.get("/colors/{color}", { path: { color: { r: 1 } }, styles: { path: { color: { explode: true } } } });
// @ts-expect-error an object in a path needs its style
client.get("/colors/{color}", { path: { color: { r: 1 } } });
client.get("/tenant", { headers: { "X-Tenant": 1, authorization: "" } });
// @ts-expect-error the header is required
client.get("/tenant", { headers: {} });
client.get("/jar");
client.get("/jar", { cookies: { sid: "" } });
client.get("/jar", { cookies: { seen: [1] }, styles: { cookies: { seen: { explode: false } } } });
// @ts-expect-error a list in a cookie needs its style
client.get("/jar", { cookies: { seen: [1] } });

// Streams.
const lines = await client.post("/lines", { ndjson: [{ id: 1 }] });
if (lines.ok) expectTypeOf(lines.body).toEqualTypeOf<AsyncIterable<string>>();
const array = await client.post("/array", { body: [{ id: 1 }] });
if (array.ok) expectTypeOf(array.body).toEqualTypeOf<string[]>();
const events = await client.get("/events");
if (events.ok) {
  for await (const { event, data } of events.body) {
    if (event === "tick") expectTypeOf(data).toBeString();
    else expectTypeOf(data).toEqualTypeOf<{ id: number }>();
  }
}

// Other schema libraries.
const valibot = await client.post("/valibot/{id}", { path: { id: 1 }, body: {} });
if (valibot.ok) expectTypeOf(valibot.body).toEqualTypeOf<{ n: number; at: string }>();
const ark = await client.post("/ark/{id}", { path: { id: 1 }, query: { draft: true }, body: {} });
if (ark.ok) expectTypeOf(ark.body).toEqualTypeOf<{ n: number; at: string }>();
// @ts-expect-error n is a number
client.post("/ark/{id}", { path: { id: 1 }, body: { n: "" } });
// @ts-expect-error n is a number
client.post("/valibot/{id}", { path: { id: 1 }, body: { n: "" } });

// A field that takes anything neither hides a file nor passes for one.
const loose = createClient<typeof looseOperations>({ baseUrl });
const looseOperations = {
  upload: api.post("/loose/upload", { input: { body: z.object({ file: z.file(), rest: z.unknown() }) } }, todo),
  json: api.post("/loose/json", { input: { body: z.object({ rest: z.any() }), headers: Id.partial() } }, todo),
};
loose.post("/loose/upload", { form: { file, rest: 1 } });
loose.post("/loose/json", { body: { rest: 1 }, headers: { "If-Unmodified-Since": new Date().toUTCString() } });

// A date would go out in RFC 3339, and the condition would be ignored.
// @ts-expect-error it takes an HTTP date
loose.post("/loose/json", { body: { rest: 1 }, headers: { "If-Unmodified-Since": new Date() } });
// @ts-expect-error it takes an HTTP date
users.get("/users/{id}", { path: { id: 1 }, headers: { "if-modified-since": new Date() } });
