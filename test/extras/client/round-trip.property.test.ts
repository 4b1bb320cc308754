import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { form } from "zornica";
import { createClient } from "zornica/client";
import { seeded } from "../../support/property.js";
import { testApi } from "../../support/server.js";

const text = fc.string({ unit: fc.constantFrom(..."ab.,| /%2F&=+;[]é😀\n"), maxLength: 5 });
const list = fc.array(text, { maxLength: 3 });
const List = z.array(z.string());
const Fields = z.object({
  text: z.string(),
  number: z.number(),
  repeated: List,
  commas: List.meta({ explode: false }),
  pipes: List.meta({ style: "pipeDelimited" }),
  spaces: List.meta({ style: "spaceDelimited" }),
  spread: z.object({ a: z.string() }).meta({ style: "form", explode: true }),
  record: z.record(z.string(), z.string()),
  rows: z.array(z.object({ tags: List })),
});
const fields = fc.oneof(
  ...Object.entries({
    text,
    number: fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
      fc.constantFrom(2 ** 53, -1e20),
    ),
    repeated: list,
    commas: list,
    pipes: list,
    spaces: list,
    spread: fc.record({ a: text }),
    record: fc.dictionary(text, text, { maxKeys: 2 }),
    rows: fc.array(fc.record({ tags: list }), { maxLength: 2 }),
  }).map(([name, value]) => fc.record({ [name]: value })),
);

test.each([
  ["query", "query", "/", { query: Fields.partial() }, fields],
  ["form", "body", "/", { body: form(Fields.partial()) }, fields],
  ["path", "path", "/{a}/{b}.{c}/{*d}", {}, fc.record({ a: text, b: text, c: text, d: text })],
])("with no hint, a %s arrives as given or is not sent", async (option, key, path, input, values) => {
  const { api } = testApi();
  const client = createClient({ baseUrl: "http://localhost", fetch: api.fetch });
  let received;
  let delivered = 0;
  api.post(path, { input }, (given) => {
    received = given[key];
  });
  await fc.assert(
    fc.asyncProperty(values, async (value) => {
      const result = await client.post(path, { [option]: value }).catch((error) => error);
      if (result instanceof Error) return void expect(result.message).toMatch(/^Cannot send/);
      expect(result.problem).toBeUndefined();
      expect(received).toEqual(value);
      delivered++;
    }),
    seeded(1000),
  );
  expect(delivered).toBeGreaterThan(200);
});
