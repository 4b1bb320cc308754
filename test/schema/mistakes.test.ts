import * as v from "valibot";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as z3 } from "zod/v3";
import { form, ndjson, patchOf, problemType, sse } from "zornica";
import { testApi } from "../support/server.js";

const register = (spec) => testApi().api.post("/", spec, () => {});

describe("a Zod schema that holds something else", () => {
  it.each([
    ["a Valibot schema", v.string(), "is a schema of valibot, which Zod 4 cannot run"],
    ["a Zod 3 schema", z3.string(), "is a schema of Zod 3, which Zod 4 cannot run"],
    ["z.string without its call", z.string, "is a function, not a schema. Call it"],
    ["a plain object", { city: z.string() }, "is not a schema"],
    ["a string", "text", "is not a schema"],
    ["null", null, "is not a schema"],
    ["undefined", undefined, "is undefined. Check its name"],
  ])("says that the field is %s", (_, odd, cause) => {
    expect(() => register({ input: { body: z.object({ odd }) } })).toThrow(`The field "odd" of a Zod object ${cause}`);
  });

  it.each([
    ["a query", (query) => ({ input: { query } })],
    ["headers", (headers) => ({ input: { headers } })],
    ["a form", (schema) => ({ input: { body: form(schema) } })],
    ["items", (schema) => ({ input: { body: ndjson(schema) } })],
    ["a patch", (schema) => ({ input: { body: patchOf(schema) } })],
    ["an output", (output) => ({ output })],
    ["events", (schema) => ({ output: sse({ message: schema }) })],
    ["response headers", (headers) => ({ output: { status: 204, headers } })],
    ["a problem", (extensions) => ({ errors: [problemType({ type: "/odd", status: 409, title: "Odd", extensions })] })],
  ])("is named in %s", (_, specOf) => {
    expect(() => register(specOf(z.object({ odd: v.string() })))).toThrow('The field "odd" of a Zod object');
  });

  it.each([
    ["array", () => z.array(v.string())],
    ["union", () => z.union([z.number(), v.string()])],
    ["lazy", () => z.lazy(() => v.string())],
  ])("is named in a Zod %s", (kind, make) => {
    expect(() => register({ input: { body: make() } })).toThrow(`A member of a Zod ${kind} is a schema of valibot`);
  });
});

describe("z.instanceof(File) in a body", () => {
  it.each([
    ["as a field", z.object({ photo: z.instanceof(File) })],
    ["as Blobs in an array", z.object({ photos: z.array(z.instanceof(Blob)).optional() })],
    ["when refined", z.object({ photo: z.instanceof(File).refine(({ size }) => size > 0) })],
    ["when transformed", z.object({ photo: z.instanceof(File).transform(({ name }) => name) })],
    ["in Zod Mini", mini.object({ photo: mini.instanceof(File) })],
  ])("is refused %s, with the remedy", (_, body) => {
    expect(() => register({ input: { body } })).toThrow("Use z.file().");
  });

  it("is left to form(), which declares the upload", async () => {
    const { api, send } = testApi();
    const input = { body: form(z.object({ photo: z.instanceof(File) })) };
    api.post("/", { input, output: z.string() }, ({ body }) => body.photo.name);
    const body = new FormData();
    body.set("photo", new File(["x"], "a.png"));
    expect(await (await send("/", { method: "POST", body })).json()).toBe("a.png");
  });

  it("may check a file that the schema made from text", async () => {
    const { api, send } = testApi();
    const body = z
      .string()
      .transform((text) => new File([text], "note"))
      .pipe(z.instanceof(File));
    api.post("/", { input: { body }, output: z.number() }, ({ body }) => body.size);
    const response = await send("/", {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: '"abc"',
    });
    expect(await response.json()).toBe(3);
  });
});
