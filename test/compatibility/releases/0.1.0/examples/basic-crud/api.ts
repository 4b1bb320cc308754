import { z } from "zod";
import { createApi, patchOf, problem } from "zornica";

export const api = createApi({
  title: "Users",
  version: "1.0.0",
  openapi: { info: { description: "Create, read, update and delete users. The data lives in memory." } },
});

const NewUser = z
  .object({
    name: z
      .string()
      .min(1)
      .max(100)
      .meta({ examples: ["Grace Hopper"] }),
    email: z.email().meta({ examples: ["grace@example.com"] }),
    role: z.enum(["member", "admin"]).default("member"),
  })
  .meta({ id: "NewUser" });
const User = NewUser.extend({ id: z.int(), joined: z.date() }).meta({ id: "User" });
const ById = z.object({ id: z.int().meta({ examples: [1] }) });

// The note is in no output schema, so it never leaves the server.
type StoredUser = z.output<typeof User> & { note?: string };

const ada = { name: "Ada Lovelace", email: "ada@example.com", role: "admin", note: "Founder" } as const;
const store = new Map<number, StoredUser>([[1, { ...ada, id: 1, joined: new Date("2026-01-05T09:00:00Z") }]]);
let lastId = 1;

function find(id: number): StoredUser {
  const user = store.get(id);
  if (!user) throw problem(404, "No such user");
  return user;
}

const users = api.group("/users", { tags: ["Users"] });

export const listUsers = users.get(
  "/",
  {
    operationId: "listUsers",
    summary: "List users",
    input: { query: z.object({ limit: z.int().min(1).max(100).default(20), offset: z.int().min(0).default(0) }) },
    output: z.object({ items: z.array(User), total: z.int() }),
  },
  ({ query: { limit, offset } }) => ({ items: [...store.values()].slice(offset, offset + limit), total: store.size }),
);

export const getUser = users.get(
  "/{id}",
  { operationId: "getUser", summary: "Get a user", input: { path: ById }, output: User, errors: [404] },
  ({ path }) => find(path.id),
);

export const createUser = users.post(
  "/",
  {
    operationId: "createUser",
    summary: "Create a user",
    input: { body: NewUser },
    output: { status: 201, headers: z.object({ Location: z.string() }), body: User },
  },
  ({ body }, ctx) => {
    const user = { ...body, id: ++lastId, joined: new Date() };
    store.set(user.id, user);
    return { headers: { Location: ctx.baseUrl + getUser.url({ path: { id: user.id } }) }, body: user };
  },
);

export const updateUser = users.patch(
  "/{id}",
  {
    operationId: "updateUser",
    summary: "Change a user",
    input: { path: ById, body: patchOf(NewUser) },
    output: User,
    errors: [404],
  },
  ({ path, body }) => Object.assign(find(path.id), body),
);

export const deleteUser = users.delete(
  "/{id}",
  { operationId: "deleteUser", summary: "Delete a user", input: { path: ById }, errors: [404] },
  ({ path }) => {
    store.delete(find(path.id).id);
  },
);
