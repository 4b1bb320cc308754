import { afterEach, describe, expect, it, vi } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { forParameters, holdsFile, isOptional, isSchema, parserOf } from "../../src/schema/index.js";
import { faults, issuesOf, parse } from "./support.js";

afterEach(() => vi.unstubAllGlobals());

describe("dates", () => {
  it.each([
    ["2026-03-01T09:30:00Z", "2026-03-01T09:30:00.000Z"],
    ["2026-03-01t09:30:00.123456z", "2026-03-01T09:30:00.123Z"],
    ["2026-03-01T09:30:00.5+02:00", "2026-03-01T07:30:00.500Z"],
    ["2026-03-01T09:30Z", "2026-03-01T09:30:00.000Z"],
    ["2026-03-01T09:30:00.000+0000", "2026-03-01T09:30:00.000Z"],
    ["2026-03-01T09:30:00,5-0330", "2026-03-01T13:00:00.500Z"],
    ["2026-03-01 09:30:00+02", "2026-03-01T07:30:00.000Z"],
    ["2026-03-01T09:30+02:00[Europe/Sofia]", "2026-03-01T07:30:00.000Z"],
    ["2026-03-01 09:30:00 +0200", "2026-03-01T07:30:00.000Z"],
    ["2026-03-01 09:30:00 UTC", "2026-03-01T09:30:00.000Z"],
    ["2024-02-29", "2024-02-29T00:00:00.000Z"],
    [new Date(0), "1970-01-01T00:00:00.000Z"],
  ])("reads %s", (sent, instant) => expect(parse(z.date(), sent)).toEqual(new Date(instant)));

  it.each([
    "03/01/2026",
    "2026-02-30",
    "2026-13-01",
    "2026-03-02T24:00:00Z",
    "2026-03-02T09:30+020",
    "2026-03-02T09:30[Europe/Sofia]",
    "",
    0,
    null,
  ])("refuses %j and shows the form wanted", (sent) =>
    expect(issuesOf(parse(z.date(), sent))[0]?.message).toContain("2026-03-01T09:30:00Z"),
  );

  it.each(["2026-03-02T09:30:00", "2026-03-02T09:30"])("refuses %j and asks for its offset", (sent) =>
    expect(issuesOf(parse(z.date(), sent))[0]?.message).toContain("no UTC offset"),
  );

  it("applies the checks of the date", () => {
    expect(faults(parse(z.date().min(new Date("2026-01-01")), "2025-01-01"))).toEqual(["too_small"]);
  });
});

describe("integers", () => {
  it("reads a bigint exactly", () => {
    expect(["9007199254740993", -5, 7n].map((sent) => parse(z.int64(), sent))).toEqual([9007199254740993n, -5n, 7n]);
    expect(parse(z.literal(5n), "5")).toBe(5n);
  });

  it.each([2 ** 53, 1.5, "0x10", "", " 1", "1e3", true, "9223372036854775808"])("refuses %j as int64", (sent) => {
    expect(faults(parse(z.int64(), sent))).toHaveLength(1);
  });

  it("refuses a number that may have been rounded", () => {
    expect(faults(parse(z.int(), JSON.parse("9007199254740993")))).toEqual(["too_big"]);
  });
});

it("reads a set from an array and a map from an object", () => {
  expect(parse(z.set(z.bigint()), ["1", "2"])).toEqual(new Set([1n, 2n]));
  expect(faults(parse(z.set(z.int()), [1, "x"]))).toEqual(["invalid_type 1"]);
  expect(faults(parse(z.set(z.int()).min(2), [1, 1]))).toEqual(["too_small"]);
  expect(parse(z.map(z.int(), z.date()), { 1: "1970-01-01" })).toEqual(new Map([[1, new Date(0)]]));
});

it("lets coercions, codecs and preprocessors work as written", () => {
  const query = z.object({
    n: z.coerce.number(),
    on: z.stringbool(),
    list: z.preprocess((text) => String(text).split("|"), z.array(z.bigint())),
    at: z.codec(z.int(), z.date(), { decode: (n) => new Date(n), encode: (date) => date.getTime() }),
  });
  expect(parse(query, { n: "3", on: "off", list: "1|2", at: 0 })).toEqual({
    n: 3,
    on: false,
    list: [1n, 2n],
    at: new Date(0),
  });
});

describe("readOnly fields", () => {
  const fields = { id: z.int().meta({ readOnly: true }).nullable(), name: z.string() };
  const objects = {
    plain: z.object(fields),
    strict: z.strictObject(fields),
    loose: z.looseObject(fields),
    intersection: z.looseObject({}).and(z.object(fields)),
  };

  it.each(Object.entries(objects))("are dropped and not required: %s", (_name, schema) => {
    expect(parse(schema, { name: "n" })).toStrictEqual({ name: "n" });
    expect(parse(schema, { id: "junk", name: "n" })).toStrictEqual({ name: "n" });
  });

  it("are read as parameters", () => {
    expect(parse(forParameters(objects.plain), { id: 1, name: "n" })).toEqual({ id: 1, name: "n" });
  });

  it("are not made by .readonly()", () => {
    expect(parse(z.object({ a: z.string().readonly() }), { a: "x" })).toEqual({ a: "x" });
  });
});

describe("issues", () => {
  it("gives every kind of missing value the code required", () => {
    const tagged = z.discriminatedUnion("kind", [z.object({ kind: z.literal("a") })]);
    const schema = z.object({ a: z.date(), b: z.enum(["x"]), c: z.int().or(z.string()), d: z.coerce.number(), tagged });
    expect(faults(parse(schema, { tagged: {} }))).toEqual(
      ["a", "b", "c", "d", "tagged.kind"].map((at) => `required ${at}`),
    );
    expect(issuesOf(parse(schema, undefined))).toEqual([{ code: "required", message: "Required", path: [] }]);
    expect(faults(parse(z.object({ a: z.int() }), { a: null }))).toEqual(["invalid_type a"]);
  });

  it("keeps the schema's own messages", () => {
    const schema = z.object({ a: z.string("Name it"), b: z.union([z.object({ c: z.int() }), z.int()], "Pick one") });
    expect(issuesOf(parse(schema, { b: {} })).map(({ message }) => message)).toEqual(["Name it", "Pick one"]);
  });

  it("names the entry of a map whose keys are not text", () => {
    const item = z.object({ n: z.int() });
    expect(faults(parse(z.map(z.boolean(), item), { true: {} }))).toEqual(["required true.n"]);
    expect(faults(parse(z.map(z.int64(), item), { 7: { n: "x" } }))).toEqual(["invalid_type 7.n"]);
  });

  it("lists each unknown key", () => {
    expect(faults(parse(z.strictObject({}), { a: 1, b: 2 }))).toEqual(["unrecognized_keys a", "unrecognized_keys b"]);
  });

  it("refuses in an intersection only the keys that neither side declares", () => {
    const schema = z.strictObject({ a: z.date() }).and(z.strictObject({ b: z.int() }));
    expect(parse(schema, { a: "1970-01-01", b: 1 })).toEqual({ a: new Date(0), b: 1 });
    expect(faults(parse(schema, { a: "1970-01-01", b: 1, c: 1 }))).toEqual(["unrecognized_keys c"]);
  });

  it("reports the branch of a union that was meant", () => {
    const cat = z.object({ kind: z.literal("cat") });
    const dog = z.object({ kind: z.literal("dog"), age: z.int(), name: z.string() });
    const schema = z.object({ pet: z.union([z.string(), cat, dog]) });
    expect(faults(parse(schema, { pet: { kind: "dog" } }))).toEqual(["required pet.age", "required pet.name"]);
    expect(issuesOf(parse(schema, { pet: 1 }))[0]?.message).toMatch(/expected string.*expected object/);
  });

  it("never repeats the value", () => {
    const secret = "hunter2";
    const schemas = [
      z.int(),
      z.email(),
      z.enum(["a"]),
      z.literal(1),
      z.date(),
      z.int64(),
      z.stringbool(),
      z.int().or(z.null()),
    ];
    const results = schemas.map((schema) => parse(schema, secret));
    results.push(parse(z.strictObject({}), { [secret]: 1 }), parse(z.record(z.uuid(), z.int()), { [secret]: 1 }));
    for (const { message } of results.flatMap(issuesOf)) expect(message).not.toContain(secret);
  });
});

it("lets no key change a prototype", () => {
  const sent = '{"__proto__":{"admin":true},"constructor":{"prototype":{"admin":true}}}';
  const record = z.record(z.string(), z.unknown());
  for (const schema of [z.looseObject({}), record, record.and(z.looseObject({})), z.json(), z.object({})]) {
    expect(Object.getPrototypeOf(parse(schema, JSON.parse(sent)))).toBe(Object.prototype);
  }
  expect({}).not.toHaveProperty("admin");
});

describe("callbacks", () => {
  it("run once, and without a promise unless they return one", () => {
    const check = vi.fn(() => false);
    expect(faults(parse(z.object({ a: z.string().refine(check) }), { a: "x" }))).toEqual(["custom a"]);
    expect(check).toHaveBeenCalledTimes(1);
    expect(parse(z.string().transform(Number), "1")).toBe(1);
  });

  it("may be asynchronous", async () => {
    const schema = z.array(z.date().refine(async (date) => date.getTime() > 0));
    expect(faults(await parse(schema, ["2026-01-01", "1970-01-01"]))).toEqual(["custom 1"]);
  });
});

it("reads recursive schemas", () => {
  const Tree = z.object({
    at: z.date(),
    get children() {
      return z.array(Tree);
    },
  });
  const leaf = { at: "1970-01-01", children: [] };
  expect(parse(Tree, { ...leaf, children: [leaf] })).toMatchObject({ children: [{ at: new Date(0) }] });
  expect(faults(parse(Tree, { ...leaf, children: [leaf, { children: [] }] }))).toEqual(["required children.1.at"]);
});

it("works where code cannot be generated", () => {
  const forbidden = vi.fn(function refuse() {
    throw new EvalError("Code generation is forbidden");
  });
  vi.stubGlobal("Function", forbidden);
  const result = parse(z.array(z.bigint()), ["1"]);
  vi.unstubAllGlobals();
  expect(forbidden).toHaveBeenCalled();
  expect(result).toEqual([1n]);
});

it("reads Zod Mini schemas", () => {
  const schema = mini.object({ at: mini.date(), id: mini.int().check(mini.meta({ readOnly: true })) });
  expect(parse(schema, { at: "1970-01-01", id: 1 })).toEqual({ at: new Date(0) });
  expect(parse(mini.pipe(mini.string(), mini.transform(Number)), "1")).toBe(1);
});

it("tells an optional schema without running it", () => {
  const callback = vi.fn();
  const optional = [z.int().optional().refine(callback), z.int().default(callback), z.int().nullish(), z.void()];
  const needed = [z.int().nullable(), z.preprocess(callback, z.int()), z.int().optional().nonoptional()];
  expect([optional.every(isOptional), needed.some(isOptional)]).toEqual([true, false]);
  expect(callback).not.toHaveBeenCalled();
});

it("finds files at any depth", () => {
  expect([z.object({ a: z.array(z.file()).optional() }), z.json()].map(holdsFile)).toEqual([true, false]);
});

it("says what to do with something that is no schema", () => {
  expect([z.int(), {}, null, "text"].map(isSchema)).toEqual([true, false, false, false]);
  expect(() => parserOf({ name: z.string() } as never)).toThrow("Wrap its fields in z.object");
});
