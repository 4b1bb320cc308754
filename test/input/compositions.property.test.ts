// Zod's own verdict against the server's, on schemas that are put together at random.
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { z } from "zod";
import { seeded } from "../support/property.js";
import { testApi } from "../support/server.js";
import { post } from "./body/support.js";
import { PLACES, receiver } from "./places.js";

vi.spyOn(console, "warn").mockImplementation(() => {});

/** A schema that prints as its source, so that a failure can be read. */
const named = (source, schema) => ({ schema, [fc.toStringMethod]: () => source, toString: () => source });
const leaves = (schemas) => fc.constantFrom(...Object.entries(schemas).map((entry) => named(...entry)));

const plainLeaf = leaves({
  string: z.string(),
  "string.min(2)": z.string().min(2),
  "string.regex": z.string().regex(/^[a-z]+$/i),
  "string.refine": z.string().refine((text) => text.length === 1),
  url: z.url(),
  email: z.email(),
  int: z.int(),
  "int.min(2)": z.int().min(2),
  "int.refine": z.int().refine((n) => n % 2 === 0),
  number: z.number(),
  boolean: z.boolean(),
  null: z.null(),
  "literal(1)": z.literal(1),
  "literal('1')": z.literal("1"),
  "literal(false)": z.literal(false),
  "literal(['a', 5, null])": z.literal(["a", 5, null]),
  enum: z.enum(["true", "null", ""]),
});
const convertedLeaf = leaves({
  bigint: z.bigint(),
  "int64.min(2)": z.int64().min(2n),
  "literal(5n)": z.literal(5n),
  "literal([1n, 'a'])": z.literal([1n, "a"]),
  date: z.date(),
  stringbool: z.stringbool(),
});

const wrap = (inner, name, make) => inner.map((one) => named(`${one}.${name}`, make(one.schema)));
const join = (inner, name, make) =>
  fc.tuple(inner, inner).map(([a, b]) => named(`${name}(${a}, ${b})`, make(a.schema, b.schema)));
const choices = (inner) => [
  wrap(inner, "nullable()", (schema) => schema.nullable()),
  wrap(inner, "lazy()", (schema) => z.lazy(() => schema)),
  join(inner, "union", (a, b) => z.union([a, b])),
];

// Only schemas that hand their value on unchanged are piped and intersected: Zod's verdict on the others is no guide.
const { scalar } = fc.letrec((tie) => ({
  plain: fc.oneof(
    { maxDepth: 2 },
    plainLeaf,
    ...choices(tie("plain")),
    join(tie("plain"), "and", (a, b) => a.and(b)),
    join(tie("plain"), "pipe", (a, b) => a.pipe(b)),
  ),
  scalar: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(tie("plain"), convertedLeaf),
    ...choices(tie("scalar")),
    wrap(tie("scalar"), "transform()", (schema) => schema.transform((value) => ({ value }))),
  ),
}));

const AT = "2026-03-01T09:30:00.000Z";
/** Each text, with every value that it may stand for. */
const TEXTS = [
  ["1", 1, 1n, true],
  ["0", 0, 0n, false],
  ["5", 5, 5n],
  ["-4", -4, -4n],
  ["1.5", 1.5],
  ["9007199254740993", 2n ** 53n + 1n],
  ["true", true],
  ["false", false],
  ["null", null],
  ["a"],
  ["AB"],
  ["a@example.com"],
  ["https://example.com"],
  [AT, new Date(AT)],
];

test("text is accepted exactly when Zod accepts a value that it stands for", async () => {
  await fc.assert(
    fc.asyncProperty(scalar, fc.boolean(), fc.constantFrom(...PLACES), async ({ schema }, isList, place) => {
      const send = receiver(place, z.object({ v: isList ? z.array(schema) : schema }));
      for (const readings of TEXTS) {
        const accepted = readings.map((value) => schema.safeParse(value)).filter(({ success }) => success);
        const answer = await send({ v: readings[0] });
        if (accepted.length === 0) expect(answer, readings[0]).toBe(422);
        else
          expect(
            accepted.map(({ data }) => ({ v: isList ? [data] : data })),
            readings[0],
          ).toContainEqual(answer);
      }
    }),
    seeded(120),
  );
});

test("a blank never makes an optional field fail", async () => {
  await fc.assert(
    fc.asyncProperty(scalar, fc.constantFrom(...PLACES.slice(1)), async ({ schema }, place) => {
      const { success, data } = schema.safeParse("");
      const cleared = schema.safeParse(null);
      // A form clears nullable text, and leaves out any other nullable field.
      const refused = place.endsWith("form") && cleared.success ? [{}, { v: cleared.data }] : [{}];
      const received = await receiver(place, z.object({ v: schema.optional() }))({ v: "" });
      expect(success ? [{ v: data }] : refused).toContainEqual(received);
    }),
    seeded(200),
  );
});

/** One schema twice: with plain objects for `strictBody`, and with `z.strictObject()` for Zod's verdict. */
const twice = (source, make) => ({
  ...named(source),
  plain: make(z.object, "plain"),
  strict: make(z.strictObject, "strict"),
});
const key = fc.constantFrom("a", "b", "c");
const { structure } = fc.letrec((tie) => {
  const inner = tie("structure");
  const around = (name, make) => inner.map((one) => twice(`${name}(${one})`, (_, side) => make(one[side])));
  const objects = fc
    .dictionary(key, inner, { maxKeys: 2 })
    .map((fields) =>
      twice(`{${Object.entries(fields).map((field) => field.join(": "))}}`, (object, side) =>
        object(Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field[side]]))),
      ),
    );
  const leaf = leaves({ int: z.int(), "literal(1)": z.literal(1), "literal(2)": z.literal(2), unknown: z.unknown() });
  return {
    structure: fc.oneof(
      { maxDepth: 3 },
      leaf.map((one) => twice(String(one), () => one.schema.optional())),
      { arbitrary: objects, weight: 4 },
      around("array", (schema) => z.array(schema)),
      around("record", (schema) => z.record(z.string(), schema)),
      around("nullish", (schema) => schema.nullish()),
      around("loose", (schema) => z.looseObject({ a: schema })),
      fc.tuple(inner, inner).map(([a, b]) => twice(`union(${a}, ${b})`, (_, side) => z.union([a[side], b[side]]))),
    ),
  };
});
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(1, 2, null),
    { arbitrary: fc.dictionary(key, tie("data"), { maxKeys: 2, noNullPrototype: true }), weight: 3 },
    fc.array(tie("data"), { maxLength: 2 }),
  ),
}));

test("strictBody accepts exactly what Zod accepts when every object is strict", async () => {
  await fc.assert(
    fc.asyncProperty(structure, fc.array(data, { minLength: 15, maxLength: 15 }), async ({ plain, strict }, values) => {
      const { api, send } = testApi({ strictBody: true });
      api.post("/", { input: { body: plain } }, () => {});
      for (const value of values) {
        const { status } = await send("/", post("application/json", JSON.stringify(value)));
        expect(status, JSON.stringify(value)).toBe(strict.safeParse(value).success ? 204 : 422);
      }
    }),
    seeded(100),
  );
});
