// Compiled by types.test.ts under TypeScript 5 and 7. It is never run.
import * as v from "valibot";
import { expectTypeOf } from "vitest";
import { z } from "zod";
import { createApi, form, ndjson, sse } from "zornica";
import type { Result } from "zornica/client";

const api = createApi({ title: "Types", version: "1" });
const Id = z.object({ id: z.int() });

interface Store<Item> {
  save(item: Item): Promise<Item>;
  all(): Item[];
}

// A helper that is generic in its schema works with z.output<T>.
export function resource<T extends z.ZodObject>(item: T, store: Store<z.output<T>>) {
  api.post("/a", { input: { body: item }, output: { status: 201, body: item } }, async ({ body }) => ({
    body: await store.save(body),
  }));
  api.post("/b", { input: { body: [item, form(item)] }, output: item }, ({ body }) => store.save(body));
  api.get("/c", { input: { query: item }, output: z.array(item) }, async ({ query }) => [await store.save(query)]);
  api.get("/d", { output: z.object({ items: z.array(item) }) }, () => ({ items: store.all() }));
  api.post("/e", { input: { body: ndjson(item) }, output: ndjson(item) }, async function* ({ body }) {
    for await (const one of body) yield await store.save(one);
  });
  api.put(
    "/f/{id}",
    { input: { path: Id, body: item }, output: [{ body: item }, { status: 404 }] },
    ({ path, body }) => (path.id > 0 ? { status: 200, body } : { status: 404 }),
  );
  api.get("/g", { output: sse({ saved: item }) }, async function* () {
    for (const data of store.all()) yield { event: "saved", data };
  });
  // @ts-expect-error not every T takes this object
  api.get("/h", { output: item }, () => ({ id: 1 }));
  // @ts-expect-error the body is not a list
  api.get("/i", { output: item }, () => store.all());
  return api.put("/x", { input: { body: item }, output: item }, ({ body }) => store.save(body));
}

export function anySchema<T extends z.ZodType>(item: T, store: Store<z.infer<T>>) {
  return api.put("/x", { input: { body: item }, output: item }, ({ body }) => store.save(body));
}

export function withId<T extends z.ZodType<{ id: number }>>(item: T) {
  return api.put("/x", { input: { body: item }, output: z.number() }, ({ body }) => body.id);
}

declare const ids: Store<{ id: number }>;
const put = resource(Id, ids);
expectTypeOf<Extract<Result<typeof put>, { ok: true }>["body"]>().toEqualTypeOf<{ id: number }>();

// A body that is one of several declarations has the type of each.
api.post("/either", { input: { body: Math.random() > 0.5 ? Id : v.string() } }, ({ body }) => {
  expectTypeOf(body).toEqualTypeOf<{ id: number } | string>();
});

// z.void() and z.undefined() declare a 204.
const none = api.delete("/void", { output: z.void() }, async () => {});
const alsoNone = api.delete("/undefined", { output: z.undefined() }, async () => {});
expectTypeOf<Extract<Result<typeof none>, { ok: true }>["status"]>().toEqualTypeOf<204>();
expectTypeOf<Extract<Result<typeof none>, { ok: true }>["body"]>().toEqualTypeOf<undefined>();
expectTypeOf<Extract<Result<typeof alsoNone>, { ok: true }>["status"]>().toEqualTypeOf<204>();
const accepted = api.post("/accepted", { output: { status: 202, body: z.void() } }, () => {});
expectTypeOf<Extract<Result<typeof accepted>, { ok: true }>["status"]>().toEqualTypeOf<202>();
api.put("/listed", { output: [{ body: Id }, { body: z.void() }] }, () => ({ status: 204 }));
// @ts-expect-error there is no body to return
api.delete("/returns", { output: z.void() }, () => ({ id: 1 }));
