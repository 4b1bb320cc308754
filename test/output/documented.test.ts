import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type } from "arktype";
import * as v from "valibot";
import { expect, test } from "vitest";
import { z } from "zod";
import { binary, ndjson, transformer } from "zornica";
import { createTestClient } from "zornica/testing";
import { testApi } from "../support/server.js";

test.each([
  [
    toStandardJsonSchema(v.pipe(v.object({ n: v.number() }), v.metadata({ id: "N" }))),
    { $ref: "#/components/schemas/N" },
  ],
  [type({ n: "number" }), { type: "object", properties: { n: { type: "number" } } }],
])("an envelope holds the schema of another library: %#", async (output, data) => {
  const envelope = transformer((data) => ({ data }), { schema: (body) => z.object({ data: body }) });
  const { api } = testApi({ transform: [envelope] });
  api.get("/", { output }, () => ({ n: 1 }));
  expect((await createTestClient(api).get("/")).body).toEqual({ data: { n: 1 } });
  const { document, warnings } = api.openapi();
  const { schema } = document.paths["/"].get.responses[200].content["application/json"];
  expect(schema).toMatchObject({ properties: { data }, required: ["data"] });
  expect(warnings).toEqual([]);
});

test.each([null, new Date(0)])("a nullable header that is %s keeps to the document", async (value) => {
  const { api } = testApi();
  api.get("/", { output: { headers: z.object({ Expires: z.date().nullable() }) } }, () => ({
    headers: { Expires: value },
  }));
  expect((await createTestClient(api).get("/")).headers.get("expires")).toBe(value?.toUTCString() ?? null);
});

test("bytes under a range of types keep to the document", async () => {
  const { api } = testApi();
  api.get("/", { output: binary("image/*") }, () => new Uint8Array([97]));
  expect((await createTestClient(api).get("/", { read: "text" })).body).toBe("a");
});

test("an item that is undefined is not sent as a null that the document forbids", async () => {
  const { api, errors, send } = testApi();
  api.get("/", { output: ndjson(z.string().optional()) }, () => [undefined]);
  expect((await send("/")).status).toBe(500);
  expect(errors[0].message).toContain("Use null");
});
