import { z } from "zod";
import { createApi } from "zornica";
import { millisecondsOf } from "../harness/report.js";

/** Adds operations five to a resource, each resource with schemas of its own. */
export function addOperations(api, count) {
  for (let index = 0; index < count / 5; index++) {
    const Draft = z
      .object({
        name: z.string().min(1).max(100),
        owner: z.email(),
        state: z.enum(["draft", "live"]),
        lines: z.array(z.object({ text: z.string(), amount: z.number() })),
      })
      .meta({ id: `Draft${index}` });
    const Thing = Draft.extend({ id: z.int(), created: z.date() }).meta({ id: `Thing${index}` });
    const path = z.object({ id: z.int() });
    const query = z.object({ limit: z.int().max(100).default(20) });
    const things = api.group(`/things${index}`);
    const unused = () => {};
    things.get("/", { input: { query }, output: z.array(Thing) }, unused);
    things.post("/", { input: { body: Draft }, output: Thing }, unused);
    things.get("/{id}", { input: { path }, output: Thing, errors: [404] }, unused);
    things.put("/{id}", { input: { path, body: Draft }, output: Thing, errors: [404] }, unused);
    things.delete("/{id}", { input: { path }, errors: [404] }, unused);
  }
}

export function documentOf(count) {
  const api = createApi({ title: "Things", version: "1.0.0" });
  addOperations(api, count);
  return api.openapi().document;
}

export async function time(count) {
  const api = createApi({ title: "Things", version: "1.0.0" });
  return {
    registration: await millisecondsOf(() => addOperations(api, count)),
    document: await millisecondsOf(() => api.openapi()),
  };
}
