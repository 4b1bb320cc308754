import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { DEFAULT_LIMITS } from "../../src/http/limits.js";
import type { FieldError } from "../../src/http/problem.js";
import { compileFlatQuery, compileGeneralQuery, compileQuery } from "../../src/input/parameters/query.js";
import { fieldsOf } from "../../src/input/text/fields.js";
import { describe } from "../../src/schema/index.js";
import { seeded } from "../support/property.js";
import { formOf, outcomeOf, parametersOf, sourceOf } from "./text-support.js";

const soup = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 4 });
const value = fc.oneof(
  { weight: 9, arbitrary: soup(..."10-.e,;|=+a", "true", "null", "%20", "%C3%A9", "2026-03-01", "[1]", '{"a":1}') },
  { weight: 1, arbitrary: soup("%", "%E9", "{", "\ud800", "\0") },
);
const suffix = soup(
  "[a]",
  ".a",
  "[0]",
  "[4294967295]",
  "[]",
  "[",
  "]",
  ".",
  "[__proto__]",
  ".constructor",
  ".prototype",
);
const name = fc.tuple(fc.constantFrom(..."abcdefx", "%61", "key", "__proto__", ""), fc.oneof(fc.constant(""), suffix));
const query = fc
  .array(fc.tuple(name, fc.constantFrom("=", "=", "=", ""), value), { maxLength: 7 })
  .map((pairs) => pairs.map((pair) => pair.flat().join("")).join("&"));

test.each([false, true])("the fast path agrees with the general reader (strict: %s)", (strict) => {
  const schema = z.object({
    a: z.int().default(1),
    b: z.string(),
    c: z.boolean().nullable(),
    d: z.date(),
    e: z.union([z.literal("a"), z.number().min(1), z.string().min(2)]),
    f: z.stringbool(),
  });
  const set = fieldsOf("query", describe(schema, "input"));
  const options = { limits: { ...DEFAULT_LIMITS, fields: 5 }, strict, allowed: ["key"] };
  expect(compileFlatQuery(set, options)?.("a=2&b=x")).toEqual({ a: 2, b: "x" });
  const readers = [compileQuery(set, options), compileGeneralQuery(set, options)];
  fc.assert(
    fc.property(query, (text) => {
      const [fast, general] = readers.map((read) => {
        const errors: FieldError[] = [];
        return [outcomeOf(() => read(sourceOf(text, errors))), errors];
      });
      expect(fast).toStrictEqual(general);
    }),
    seeded(1500),
  );
});

function expectPlain(data: unknown): void {
  if (typeof data !== "object" || data === null) return;
  expect([Object.prototype, Array.prototype]).toContain(Object.getPrototypeOf(data));
  expect(Object.hasOwn(data, "__proto__")).toBe(false);
  if (Array.isArray(data)) expect(data.length).toBeLessThan(100);
  for (const member of Object.values(data)) expectPlain(member);
}

test("any query or form gives plain data or a 4xx problem", () => {
  const Lists: z.ZodType = z.lazy(() => z.array(Lists));
  const schema = z.looseObject({
    a: z.json(),
    b: z.array(z.object({ a: z.tuple([z.int(), z.unknown()]) })),
    c: z.record(z.string(), z.int()).meta({ explode: false }),
    d: z.unknown().meta({ style: "json" }),
    e: Lists,
    f: z.record(z.string(), z.unknown()),
  });
  const parameters = parametersOf("query", schema, { depth: 3 });
  const form = formOf(schema, { depth: 3 });
  const before = Object.getOwnPropertyNames(Object.prototype);
  fc.assert(
    fc.property(query, (text) => {
      expectPlain(outcomeOf(() => parameters.read(sourceOf(text))));
      expectPlain(outcomeOf(() => form.parse(text)));
    }),
    seeded(1000),
  );
  expect(Object.getOwnPropertyNames(Object.prototype)).toEqual(before);
});

test("any text in any style gives plain data or a 4xx problem", () => {
  const text = fc.string({ unit: fc.constantFrom(..."v1;.,= %", "%2C", "__proto__", "constructor") });
  const places = [
    ["path", "simple"],
    ["path", "label"],
    ["path", "matrix"],
    ["header", "simple"],
    ["cookie", "form"],
  ] as const;
  const schemas = [z.int(), z.array(z.int()), z.record(z.string(), z.unknown()), z.unknown()];
  const readers = places.flatMap(([location, style]) =>
    schemas.flatMap((schema) =>
      [true, false].map((explode) => parametersOf(location, z.object({ v: schema.meta({ style, explode }) })).read),
    ),
  );
  fc.assert(
    fc.property(text, (v) => {
      for (const read of readers) expectPlain(outcomeOf(() => read(sourceOf({ v, cookie: `v=${v}` }))));
    }),
    seeded(),
  );
});
