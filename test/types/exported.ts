// A library's module. installed.test.ts emits its declarations against the built package, where each type that it
// exports must have a name that a user can import.
import { z } from "zod";
import {
  bearerAuth,
  binary,
  createApi,
  form,
  formParts,
  type Group,
  jsonArray,
  middleware,
  ndjson,
  patchOf,
  problemType,
  provide,
  sse,
  text,
  transformer,
} from "zornica";
import { createClient } from "zornica/client";
import { createTestClient } from "zornica/testing";

declare const todo: () => never;

export const User = z.object({ id: z.int(), joined: z.date() });
export const UserPatch = patchOf(User);
export const Taken = problemType({ type: "urn:taken", status: 409, title: "Taken", extensions: User });
export const envelope = transformer((data) => ({ data }), { schema: (body) => z.object({ data: body }) });
export const stamped = middleware<{ at: number }>((_, next) => next());
export const tenant = provide(() => ({ tenant: "" }));
export const bearer = bearerAuth({ verify: (name) => ({ name }) });
export const feed = sse({ user: User });

export const plain = createApi({ title: "Plain", version: "1" });
export const api = createApi({ title: "Library", version: "1", use: [stamped], auth: { schemes: { bearer } } });
export const admin = api.group("/admin/{org}", { security: true, use: [tenant], transform: [envelope] });

export const ping = plain.get("/ping", {}, () => {});
export const getUser = admin.get(
  "/users/{id}",
  { input: { path: z.object({ id: z.int() }) }, output: User, errors: [404, Taken] },
  todo,
);
export const bodies = {
  form: api.post("/form", { input: { body: [User, form(User)] }, output: [{ status: 201, body: text() }] }, todo),
  parts: api.post("/parts", { input: { body: formParts() }, output: binary() }, todo),
  lines: api.route("put", "/lines", { input: { body: ndjson(User) }, output: jsonArray(User) }, todo),
  events: api.get("/events", { output: feed }, todo),
};
export const addReport = (group: Group) => group.get("/report", { output: User }, todo);

export const client = createClient<[typeof getUser, typeof bodies]>({ baseUrl: "" });
export const checked = createTestClient<typeof bodies>(api);
export const loadUser = (id: number) => client.get("/admin/{org}/users/{id}", { path: { org: "", id } });
export const listen = () => client.get("/events");
export const submit = () => client.post("/form", { body: { id: 1, joined: "" }, read: "text" });
