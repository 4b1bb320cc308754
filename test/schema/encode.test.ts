import { describe, expect, it } from "vitest";
import { z } from "zod";
import { encoderOf } from "../../src/schema/index.js";
import { encode, faults } from "./support.js";

const EPOCH = "1970-01-01T00:00:00.000Z";
const seconds = z.codec(z.int(), z.date(), { decode: (n) => new Date(n * 1000), encode: (at) => at.getTime() / 1000 });

it("writes dates, bigints, sets, maps and codecs as plain data", () => {
  const schema = z.object({
    at: z.date(),
    id: z.int64(),
    tags: z.set(z.bigint()),
    seen: z.map(z.string(), z.date()),
    expires: seconds,
    on: z.stringbool(),
  });
  const at = new Date(0);
  const value = { at, id: 2n ** 60n, tags: new Set([1n]), seen: new Map([["a", at]]), expires: at, on: true };
  const sent = { at: EPOCH, id: "1152921504606846976", tags: ["1"], seen: { a: EPOCH }, expires: 0, on: "true" };
  expect(encode(schema, value)).toStrictEqual(sent);
});

it("runs a chain of codecs all the way back", () => {
  const chain = z.codec(z.string(), seconds, { decode: Number, encode: String });
  expect(encode(chain, new Date(5000))).toBe("5");
  expect(encode(seconds.pipe(z.date()), new Date(5000))).toBe(5);
});

it("drops undeclared fields at any depth, from strict objects too", () => {
  const schema = z.strictObject({
    list: z.array(z.object({ by: z.record(z.string(), z.strictObject({ a: z.int() })) })),
  });
  const value = { x: 1, list: [{ x: 1, by: { k: { a: 1, x: 1 } } }] };
  expect(encode(schema, value)).toStrictEqual({ list: [{ by: { k: { a: 1 } } }] });
});

it("prefers the strict branch that fits exactly", () => {
  const schema = z.union([z.strictObject({ a: z.int() }), z.strictObject({ a: z.int(), b: z.date() })]);
  expect(encode(schema, { a: 1, b: new Date(0) })).toEqual({ a: 1, b: EPOCH });
  expect(encode(schema, { a: 1, x: 1 })).toEqual({ a: 1 });
});

describe("a writeOnly field is never sent", () => {
  const password = z.string().meta({ writeOnly: true });
  const User = z.object({ at: z.date(), password });
  const schemas = {
    plain: User,
    loose: User.loose(),
    catchall: User.catchall(z.string()),
    wrapped: User.extend({ password: password.nullable().optional() }),
    transformed: User.extend({ password: password.transform((text) => text.length) }),
    "in a union": User.extend({ password: password.or(z.null()) }),
    "beside a loose object": z.looseObject({}).and(User),
    "beside a record": User.and(z.record(z.string(), z.unknown())),
    "declared again": User.and(z.object({ password: z.string() })).and(z.looseObject({})),
  };

  it.each(Object.entries(schemas))("%s", (_name, schema) => {
    const user = { at: new Date(0), password: "secret" };
    expect(encode(schema, user)).toStrictEqual({ at: EPOCH });
    expect(encode(z.looseObject({}).and(z.object({ user: schema })), { user })).toStrictEqual({ user: { at: EPOCH } });
    expect(user.password).toBe("secret");
  });
});

it("encodes a default", () => {
  expect(encode(z.object({ at: z.date().default(new Date(0)) }), {})).toEqual({ at: EPOCH });
});

it("gives refinements the handler's value, and only one of their type", () => {
  const span = z.object({ from: z.date(), to: seconds }).refine(({ from, to }) => from.getTime() < to.getTime());
  expect(encode(span, { from: new Date(0), to: new Date(1000) })).toEqual({ from: EPOCH, to: 1 });
  expect(faults(encode(span, { from: new Date(1000), to: new Date(0) }))).toEqual(["custom"]);
  expect(encode(span.or(z.string()), "open")).toBe("open");
});

it("keeps the tag and the optionality of a refined schema", () => {
  const cat = z
    .object({
      kind: z.literal("cat"),
      born: z
        .date()
        .optional()
        .refine(() => true),
    })
    .refine(Boolean);
  expect(encode(z.discriminatedUnion("kind", [cat]), { kind: "cat" })).toStrictEqual({ kind: "cat" });
});

it("refuses a value that breaks the schema", () => {
  const schema = z.object({ at: z.date(), n: z.coerce.number(), list: z.array(z.int()).min(1), name: z.string() });
  expect(faults(encode(schema, { at: new Date(Number.NaN), n: "1", list: [] }))).toEqual([
    "invalid_type at",
    "invalid_type n",
    "too_small list",
    "required name",
  ]);
});

it("names a one-way transform and the remedy before any value is sent", () => {
  const schema = z.object({ items: z.array(z.object({ name: z.string().transform(Number) })) });
  expect(() => encoderOf(schema)).toThrow(/transform at items\[\]\.name,.*z\.codec/);
  expect(() => encoderOf(z.preprocess(String, z.string()))).toThrow("at its root");
});
