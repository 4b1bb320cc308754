// The source of a project with any number of operations, and a client that calls each of them.

/** Five operations on a resource with schemas of its own, so that the compiler can reuse nothing between resources. */
const resource = (n) => `
import { z } from "zod";
import { patchOf, problem } from "zornica";
import { api, Conflict } from "./api.js";

const Draft = z.object({
  name${n}: z.string().min(1),
  state: z.enum(["draft", "live", "state${n}"]).default("draft"),
  tags: z.array(z.string()),
  owner: z.object({ email: z.email(), team${n}: z.string().optional() }),
});
const Item = z.object({ ...Draft.shape, id: z.int(), created: z.date() });
const ById = z.object({ id${n}: z.int() });
declare const find: (id: number, owner: string) => Promise<z.output<typeof Item> | undefined>;

const group = api.group("/things${n}", { security: true, tags: ["Things ${n}"] });

export const list${n} = group.get(
  "/",
  {
    input: { query: z.object({ limit: z.int().default(20), search${n}: z.string().optional() }) },
    output: z.object({ items: z.array(Item), total: z.int() }),
  },
  ({ query }) => ({ items: [], total: query.limit }),
);
export const get${n} = group.get(
  "/{id${n}}",
  { input: { path: ById }, output: Item, errors: [404] },
  async ({ path }, ctx) => {
    const item = await find(path.id${n}, ctx.principal.name);
    if (!item) throw problem(404);
    return item;
  },
);
export const create${n} = group.post(
  "/",
  {
    input: { body: Draft },
    output: { status: 201, headers: z.object({ Location: z.string() }), body: Item },
    errors: [Conflict],
  },
  ({ body }) => ({ headers: { Location: "/" }, body: { ...body, id: 1, created: new Date() } }),
);
export const update${n} = group.patch(
  "/{id${n}}",
  { input: { path: ById, body: patchOf(Draft) }, output: Item, errors: [404, Conflict] },
  async ({ path, body }) => {
    const item = await find(path.id${n}, body.name${n} ?? "");
    if (!item) throw problem(404);
    return item;
  },
);
export const remove${n} = group.delete("/{id${n}}", { input: { path: ById }, errors: [404] }, async ({ path }) => {
  await find(path.id${n}, "");
});
`;

const calls = (n) => `
export async function use${n}(): Promise<string | undefined> {
  const list = await client.get("/things${n}", { query: { search${n}: "a" } });
  if (!list.ok) return list.problem.title;
  const path = { id${n}: list.body.total };
  const one = await client.get("/things${n}/{id${n}}", { path });
  if (one.status === 200) return one.body.created;
  const made = await client.post("/things${n}", { body: { name${n}: "a", tags: [], owner: { email: "a@b.c" } } });
  if (made.status === 409 && made.problem.type === "urn:conflict") return made.problem.holder;
  const changed = await client.patch("/things${n}/{id${n}}", { path, body: { state: "state${n}" } });
  if (changed.ok) return changed.body.owner.team${n};
  return (await client.delete("/things${n}/{id${n}}", { path })).problem?.detail;
}
`;

const API = `
import { z } from "zod";
import { bearerAuth, createApi, problemType } from "zornica";

export const api = createApi({
  title: "Things",
  version: "1",
  auth: { schemes: { bearer: bearerAuth({ verify: (name) => ({ name }) }) } },
});
export const Conflict = problemType({
  type: "urn:conflict",
  status: 409,
  title: "Conflict",
  extensions: z.object({ holder: z.string() }),
});
`;

const CLIENT = `
import { createClient } from "zornica/client";
import type * as operations from "./operations.js";

const client = createClient<typeof operations>({ baseUrl: "/" });
`;

/** File names and their text. */
export function projectFiles(operations) {
  const resources = Array.from({ length: operations / 5 }, (_, n) => n);
  return {
    "api.ts": API,
    ...Object.fromEntries(resources.map((n) => [`things${n}.ts`, resource(n)])),
    "operations.ts": resources.map((n) => `export * from "./things${n}.js";\n`).join(""),
    "client.ts": CLIENT + resources.map(calls).join(""),
  };
}
