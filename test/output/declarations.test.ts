import { describe, expect, test } from "vitest";
import { z } from "zod";
import { ndjson, transformer } from "zornica";
import { createClient } from "zornica/client";
import { listen, testApi } from "../support/server.js";

const User = z.object({ name: z.string() }).meta({ id: "User" });

describe("an output that can only be undefined has no body", () => {
  test.each([
    ["z.void()", z.void(), undefined, 204],
    ["z.undefined()", z.undefined().describe("Nothing"), undefined, 204],
    ["a body of z.void()", { body: z.void() }, undefined, 204],
    ["a 204 with z.void()", { status: 204, body: z.void() }, { body: undefined }, 204],
    ["a 202 with z.void()", { status: 202, body: z.void() }, undefined, 202],
    ["a member beside a 204", [{ body: z.void() }, { status: 204 }], { status: 200 }, 200],
    ["a member of a list", [{ body: User }, { body: z.undefined() }], { status: 204 }, 204],
  ])("%s", async (_, output, result, status) => {
    const envelope = transformer((data) => ({ data }), { schema: (data) => z.object({ data }) });
    const { api, errors } = testApi({ transform: [envelope] });
    api.delete("/", { output }, () => result);
    const answer = await createClient({ baseUrl: await listen(api) }).delete("/");
    expect([answer.status, answer.body, answer.headers.get("content-type"), errors]).toEqual([
      status,
      undefined,
      null,
      [],
    ]);
    expect(api.openapi().document.paths["/"].delete.responses[status]).toEqual({ description: expect.any(String) });
  });
});

test.each([
  [{ status: 201, body: User }, "`body` is missing from the handler's result. This output takes { body }."],
  [{ headers: z.object({ ETag: z.string() }), body: ndjson(User) }, "This output takes { headers, body }."],
  [[{ status: 201, body: User }], "`status` is missing from the handler's result. This output takes { status, body }"],
])("a handler that returns the bare body is told what is missing (%#)", async (output, message) => {
  const { api, send, errors } = testApi();
  api.get("/", { output }, () => ({ name: "Ada" }));
  expect((await send("/")).status).toBe(500);
  expect(errors[0].message).toContain(message);
});

test("`body: undefined` is sent as its codec encodes it", async () => {
  const { api, send } = testApi();
  const body = z.codec(z.string().nullable(), z.string().optional(), {
    decode: (text) => text ?? undefined,
    encode: (text) => text ?? null,
  });
  api.get("/", { output: { body } }, () => ({ body: undefined }));
  const response = await send("/");
  expect([response.status, await response.text()]).toEqual([200, "null"]);
});

describe("schemas with one id", () => {
  const page = (item, total = z.int()) => z.object({ items: z.array(item), total }).meta({ id: "Page" });
  const tree = () => {
    const Tree = z.object({ kids: z.array(z.lazy(() => Tree)) }).meta({ id: "Tree" });
    return Tree;
  };
  function componentsOf(...outputs) {
    const { api } = testApi();
    for (const [at, output] of outputs.entries()) api.get(`/${at}`, { output }, () => {});
    return Object.keys(api.openapi().document.components.schemas);
  }

  test("share the component if they are equal, in two routes or in one", () => {
    expect(componentsOf(page(User), page(User))).toEqual(["Page", "ProblemDetails", "User"]);
    expect(componentsOf(z.tuple([tree(), tree()]), tree())).toEqual(["ProblemDetails", "Tree"]);
  });

  test.each([
    ["another item", page(z.string())],
    ["another bound", page(User, z.int().min(0))],
    ["another mark", page(User, z.int().meta({ writeOnly: true }))],
    ["another input", page(User, z.int().prefault(0))],
    ["another schema inside, under the same id", page(z.object({ age: z.int() }).meta({ id: "User" }))],
  ])("throw for %s", (_, other) => {
    expect(() => componentsOf(page(User), other)).toThrow("is not the one of that id");
    expect(() => componentsOf(z.tuple([page(User), other]))).toThrow("is not the one of that id");
  });
});
