import { describe, expect, test } from "vitest";
import { z } from "zod";
import { binary, form, middleware, ndjson, problemType, sse, transformer } from "zornica";
import { expectValidDocument } from "../support/documents.js";
import { testApi } from "../support/server.js";

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const json = (part) => part.content["application/json"].schema;
const never = () => {
  throw new Error("Only declared");
};

async function documentOf(declare, options = {}) {
  const { api } = testApi(options);
  declare(api);
  const { document } = api.openapi();
  await expectValidDocument(document);
  return document;
}

describe("components", () => {
  test("a named schema is one component, also as a whole body and in both directions", async () => {
    const User = z.object({ name: z.string() }).meta({ id: "User" });
    const { paths, components } = await documentOf((api) =>
      api.put("/me", { input: { body: User }, output: User }, never),
    );
    expect(json(paths["/me"].put.requestBody)).toEqual(ref("User"));
    expect(json(paths["/me"].put.responses[200])).toEqual(ref("User"));
    expect(Object.keys(components.schemas)).toEqual(["ProblemDetails", "User"]);
  });

  test("UserInput appears where the directions differ", async () => {
    const User = z.object({ role: z.string().default("member") }).meta({ id: "User" });
    const { paths, components } = await documentOf((api) =>
      api.put("/me", { input: { body: User }, output: User }, never),
    );
    expect(json(paths["/me"].put.requestBody)).toEqual(ref("UserInput"));
    expect([components.schemas.User.required, components.schemas.UserInput.required]).toEqual([["role"], undefined]);
  });

  test("a recursive schema with no name is a component", async () => {
    const Tree = z.object({
      get children() {
        return z.array(Tree);
      },
    });
    const { paths, components } = await documentOf((api) => api.get("/tree", { output: Tree }, never));
    const root = json(paths["/tree"].get.responses[200]);
    expect(components.schemas[root.$ref.split("/").at(-1)].properties.children.items).toEqual(root);
  });

  test("a named query object makes parameters, not a component", async () => {
    const Page = z.object({ limit: z.int().default(10).describe("How many.") }).meta({ id: "Page" });
    const { paths, components } = await documentOf((api) => api.get("/", { input: { query: Page } }, never));
    expect(paths["/"].get.parameters).toMatchObject([
      { name: "limit", in: "query", description: "How many.", schema: { type: "integer", default: 10 } },
    ]);
    expect(components.schemas.Page).toBeUndefined();
  });

  test("two schemas with one id throw at registration, naming both operations", () => {
    const { api } = testApi();
    api.get("/a", { output: z.object({ a: z.int() }).meta({ id: "Thing" }) }, never);
    const output = ndjson(z.object({ b: z.int() }).meta({ id: "Thing" }));
    expect(() => api.get("/b", { output }, never)).toThrow(/GET \/b.*"Thing".*GET \/a/);
  });

  test("a named schema that no operation uses can be listed", async () => {
    const Spare = z.object({ n: z.int() }).meta({ id: "Spare" });
    const { components } = await documentOf(() => {}, { openapi: { components: { schemas: { Spare } } } });
    expect(components.schemas).toEqual({
      Spare: { type: "object", properties: { n: { type: "integer" } }, required: ["n"] },
    });
  });

  test("a written component cannot take a generated one's name", () => {
    const { api } = testApi({ openapi: { components: { schemas: { User: { type: "string" } } } } });
    api.get("/", { output: z.object({}).meta({ id: "User" }) }, never);
    expect(() => api.openapi()).toThrow(/components\.schemas\.User/);
  });
});

describe("statuses", () => {
  const limited = middleware((_, next) => next(), { errors: [429] });
  test.each([
    [{}, {}, "204 500"],
    [{ input: { query: z.object({}) } }, {}, "204 400 422 500"],
    [{ input: { body: z.int() }, errors: [409] }, {}, "204 400 408 409 413 415 422 500"],
    [{ output: z.int() }, { strictAccept: true }, "200 406 500"],
    [{ conditional: true }, { use: [limited] }, "204 412 429 500"],
  ])("the statuses $2 are listed (%#)", async (spec, options, statuses) => {
    const { paths } = await documentOf((api) => api.post("/", spec, never), options);
    expect(Object.keys(paths["/"].post.responses).join(" ")).toBe(statuses);
    expect(paths["/"].post.responses[500].content["application/problem+json"].schema).toEqual(ref("ProblemDetails"));
  });

  test("a problem type shows its type and its extensions", async () => {
    const Short = problemType({
      type: "urn:short",
      status: 409,
      title: "Short",
      extensions: z.object({ left: z.int() }),
    });
    const { paths } = await documentOf((api) => api.post("/", { errors: [Short] }, never));
    expect(paths["/"].post.responses[409].content["application/problem+json"].schema.allOf).toMatchObject([
      ref("ProblemDetails"),
      { properties: { type: { enum: ["urn:short"] } } },
      { required: ["left"] },
    ]);
  });

  test("an error model replaces the problem schema", async () => {
    const errorModel = { schema: z.object({ error: z.string() }).meta({ id: "Failure" }), map: never };
    const { paths, components } = await documentOf((api) => api.get("/", {}, never), { errorModel });
    expect(json(paths["/"].get.responses[500])).toEqual(ref("Failure"));
    expect(Object.keys(components.schemas)).toEqual(["Failure"]);
  });
});

describe("bodies", () => {
  const Item = z.object({ n: z.int() }).meta({ id: "Item" });
  test.each([
    [Item.optional(), false, ["application/json", "application/cbor"]],
    [form(Item), true, ["application/x-www-form-urlencoded", "multipart/form-data"]],
    [z.object({ file: z.file() }), true, ["multipart/form-data"]],
    [ndjson(Item), true, ["application/x-ndjson"]],
    [binary("image/*"), true, ["image/*"]],
  ])("a body is listed under $2, with required $1", async (body, required, mediaTypes) => {
    const { requestBody } = (await documentOf((api) => api.post("/", { input: { body } }, never))).paths["/"].post;
    expect([requestBody.required, Object.keys(requestBody.content)]).toEqual([required, mediaTypes]);
  });

  test("events are described by name", async () => {
    const { paths } = await documentOf((api) => api.get("/", { output: sse({ added: Item }) }, never));
    expect(paths["/"].get.responses[200].content["text/event-stream"].schema.items.oneOf).toMatchObject([
      { properties: { event: { enum: ["added"] }, data: ref("Item") } },
    ]);
  });
});

describe("the user's own fields", () => {
  test("merge into the root, an operation, a response and a parameter", async () => {
    const openapi = {
      "x-team": "core",
      responses: { 200: { description: "The count" } },
      parameters: [{ name: "q", in: "query", examples: { short: { value: "a" } } }],
    };
    const spec = { input: { query: z.object({ q: z.string() }) }, output: z.int(), openapi };
    const document = await documentOf((api) => api.get("/", spec, never), { openapi: { info: { summary: "Counts" } } });
    expect(document.info).toEqual({ title: "Test", version: "1.0.0", summary: "Counts" });
    expect(document.paths["/"].get).toMatchObject({
      "x-team": "core",
      responses: {
        200: { description: "The count", content: { "application/json": { schema: { type: "integer" } } } },
      },
      parameters: [{ name: "q", required: true, schema: { type: "string" }, examples: { short: { value: "a" } } }],
    });
  });

  test("a webhook's body is described as the API sends it", async () => {
    const schema = z.object({ kind: z.string().default("new") });
    const post = { requestBody: { content: { "application/json": { schema } } } };
    const { webhooks } = await documentOf(() => {}, { openapi: { webhooks: { added: { post } } } });
    expect(json(webhooks.added.post.requestBody).required).toEqual(["kind"]);
  });

  test.each([
    ["in place", (document) => void Object.assign(document, { "x-edited": true })],
    ["by its result", (document) => ({ ...document, "x-edited": true })],
    ["in place, whatever an arrow returns", (document) => Object.assign(document, { "x-edited": true }).info],
  ])("a function edits the document %s", async (_, openapi) => {
    expect((await documentOf(() => {}, { openapi }))["x-edited"]).toBe(true);
  });

  test("an asynchronous edit throws, as it would come too late", () => {
    expect(() => testApi({ openapi: async () => {} }).api.openapi()).toThrow(/synchronous/);
  });

  test("security cannot be documented without being enforced", () => {
    expect(() => testApi({ openapi: { security: [{ key: [] }] } })).toThrow(/not enforced/);
  });
});

describe("api.openapi", () => {
  const build = () => {
    const { api } = testApi();
    const output = z.object({ id: z.string().default(() => crypto.randomUUID()), kind: z.literal("a"), at: z.date() });
    api.get("/things", { output }, never);
    api.get("/secret", { hidden: true }, never);
    return api;
  };

  test("gives the same bytes every time, and a copy that may be changed", () => {
    const api = build();
    const text = JSON.stringify(api.openapi().document);
    api.openapi().document.components.schemas.ProblemDetails.required.length = 0;
    expect(JSON.stringify(api.openapi().document)).toBe(text);
    expect(JSON.stringify(build().openapi().document)).toBe(text);
    expect(text).not.toContain("/secret");
  });

  test("warns where a schema cannot be expressed", () => {
    const { api } = testApi();
    api.post("/", { input: { body: z.object({ odd: z.custom(() => true) }) } }, never);
    const { document, warnings } = api.openapi();
    const path = "/paths/~1/post/requestBody/content/application~1json/schema/properties/odd";
    expect(warnings[0]).toMatchObject({ code: "schema-not-expressible", category: "schema", path });
    expect(JSON.stringify(document)).not.toContain("x-not-expressible");
  });

  test("strict throws on a downlevel warning, unless it is ignored", () => {
    expect(() => build().openapi({ version: "3.0", strict: true })).toThrow(/const-to-enum at \/paths/);
    expect(build().openapi({ version: "3.0", strict: true, ignore: ["const-to-enum"] }).warnings).toEqual([]);
  });

  test("the plainest API converts to 3.0 with no warning", () => {
    const { api } = testApi();
    api.post("/users/{id}", { input: { body: z.object({ name: z.string().nullable() }) }, output: z.int() }, never);
    expect(api.openapi({ version: "3.0", strict: true }).warnings).toEqual([]);
  });

  test.each([
    [{ version: "2" }, /apiVersion/],
    [{ apiVersion: "2" }, /no version "2"/],
    [{ ignore: ["const"] }, /"const" is no code/],
  ])("refuses %j", (options, message) => {
    expect(() => build().openapi(options)).toThrow(message);
  });
});

test("an id that stands for two schemas is refused, in an envelope or in `openapi` too", () => {
  const envelope = transformer((data) => ({ data }), { schema: (data) => z.object({ data }).meta({ id: "Envelope" }) });
  const { api } = testApi({ transform: [envelope] });
  api.get("/a", { output: z.int() }, never);
  api.get("/b", { output: z.int() }, never);
  expect(api.openapi().document.components.schemas).toHaveProperty("Envelope");
  api.get("/c", { output: z.string() }, never);
  expect(() => api.openapi()).toThrow('Two different schemas have the id "Envelope"');

  const schema = z.string().meta({ id: "Order" });
  const other = testApi({
    openapi: { webhooks: { sent: { post: { requestBody: { content: { "text/plain": { schema } } } } } } },
  }).api;
  other.get("/", { output: z.int().meta({ id: "Order" }) }, never);
  expect(() => other.openapi()).toThrow('Two different schemas have the id "Order"');
});
