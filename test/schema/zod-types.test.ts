import { decode, encode as toCbor } from "cborg";
import { describe, expect, it } from "vitest";
import { parse as parseYaml } from "yaml";
import { z } from "zod";
import * as mini from "zod/mini";
import { yamlFormat } from "zornica";
import { Refusal } from "../../src/schema/contract.js";
import { describe as describeSchema } from "../../src/schema/index.js";
import { testApi } from "../support/server.js";
import { captureWarnings, documented, faults, issuesOf, parse, received, sent } from "./support.js";

const EPOCH = "1970-01-01T00:00:00.000Z";
const UUID = "0193f0a2-7c1e-7a3b-8f00-3c9d1e2f4a5b";
const register = (spec) => testApi().api.post("/", spec, () => {});
const b64 = (value) => btoa(JSON.stringify(value));

/** Each of Zod's types, with JSON that it accepts, JSON that it refuses and, if it differs, the handler's value. */
const typesOf = (z): Record<string, [schema: z.ZodType, json: unknown, refused: unknown, value?: unknown]> => ({
  string: [z.string().check(z.minLength(1), z.maxLength(3), z.lowercase(), z.includes("b")), "abc", "ABC"],
  "string with a start and an end": [z.string().check(z.startsWith("a."), z.endsWith("Z"), z.length(3)), "a.Z", "abZ"],
  email: [z.email(), "a@example.com", "a"],
  url: [z.url(), "https://example.com/", "a"],
  httpUrl: [z.httpUrl(), "https://example.com/", "a"],
  hostname: [z.hostname(), "example.com", "a b"],
  guid: [z.guid(), UUID, "a"],
  uuidv7: [z.uuidv7(), UUID, "a"],
  emoji: [z.emoji(), "😀", "a"],
  nanoid: [z.nanoid(), "a".repeat(21), "a"],
  cuid2: [z.cuid2(), "abc", "A"],
  ulid: [z.ulid(), "01ARZ3NDEKTSV4RRFFQ69G5FAV", "a"],
  xid: [z.xid(), "a".repeat(20), "a"],
  ksuid: [z.ksuid(), "a".repeat(27), "a"],
  ipv4: [z.ipv4(), "10.0.0.1", "a"],
  ipv6: [z.ipv6(), "::1", "a"],
  "ipv6 that ends in an IPv4 address": [z.ipv6(), "::ffff:10.0.0.1", "a"],
  cidrv4: [z.cidrv4(), "10.0.0.0/8", "a"],
  cidrv6: [z.cidrv6(), "2001:db8::/32", "a"],
  mac: [z.mac(), "00:1a:2b:3c:4d:5e", "a"],
  base64: [z.base64(), "AQI=", "a"],
  base64url: [z.base64url(), "AQI", "+"],
  e164: [z.e164(), "+35921234567", "a"],
  jwt: [z.jwt(), `${b64({ alg: "none" })}.${b64({})}.x`, 1],
  hex: [z.hex(), "aF", "g"],
  hash: [z.hash("md5"), "a".repeat(32), "a"],
  stringFormat: [z.stringFormat("code", /^[a-z]+$/i), "aB", "1"],
  "iso.datetime": [z.iso.datetime({ local: true }), "2026-03-01T09:30:00", "a"],
  "iso.date": [z.iso.date(), "2026-03-01", "a"],
  "iso.time": [z.iso.time(), "09:30", "a"],
  "iso.duration": [z.iso.duration(), "PT1H", "a"],
  templateLiteral: [z.templateLiteral(["v", z.int()]), "v1", "v"],
  number: [z.number().check(z.gt(0), z.lte(2), z.multipleOf(0.5)), 1.5, 0],
  int32: [z.int32(), -1, 2 ** 31],
  uint32: [z.uint32(), 1, -1],
  float32: [z.float32(), 0.5, 1e39],
  bigint: [z.bigint(), "-1", "a", -1n],
  uint64: [z.uint64(), "1", "-1", 1n],
  boolean: [z.boolean(), true, 1],
  stringbool: [z.stringbool(), "true", true, true],
  date: [z.date(), EPOCH, "a", new Date(0)],
  "instanceof(Date)": [z.instanceof(Date), EPOCH, "a", new Date(0)],
  "instanceof(Uint8Array)": [z.instanceof(Uint8Array), "AQI=", [1, 2], Uint8Array.of(1, 2)],
  "readonly bytes": [z.readonly(z.instanceof(Uint8Array)), "AQI=", 1, Uint8Array.of(1, 2)],
  "instanceof(Buffer)": [z.instanceof(Buffer), "AQI=", 1, Buffer.of(1, 2)],
  null: [z.null(), null, 0],
  enum: [z.enum({ A: 1, B: "b" }), 1, "A"],
  literal: [z.literal([1n, "a", undefined]), "1", "2", 1n],
  keyof: [z.keyof(z.object({ a: z.int() })), "a", "b"],
  json: [z.record(z.string(), z.json()), { a: [1, null] }, 1],
  array: [z.array(z.int()).check(z.length(1)), [1], []],
  tuple: [z.tuple([z.date()], z.int()), [EPOCH, 1], [], [new Date(0), 1]],
  object: [z.strictObject({ a: z.exactOptional(z.int()), b: z.nonoptional(z.optional(z.int())) }), { b: 1 }, {}],
  "object with an undefined field": [z.object({ a: z.undefined(), b: z.void() }), {}, { a: 1 }],
  "object with a never field": [z.object({ a: z.optional(z.never()) }), {}, { a: 1 }],
  record: [z.record(z.int(), z.bigint()), { 1: "1" }, { a: "1" }, { 1: 1n }],
  "record with a pattern for its keys": [z.record(z.string().check(z.regex(/^a$/i)), z.int()), { A: 1 }, { b: 1 }],
  partialRecord: [z.partialRecord(z.enum(["a", "b"]), z.int()), { a: 1 }, { c: 1 }],
  looseRecord: [z.looseRecord(z.string().check(z.regex(/^a$/i)), z.int()), { A: 1, b: "x" }, { A: "x" }],
  "looseRecord with number keys": [z.looseRecord(z.int(), z.int()), { 1: 1, b: "x" }, { 1: "x" }],
  "map with boolean keys": [z.map(z.boolean(), z.int()), { true: 1 }, { yes: 1 }, new Map([[true, 1]])],
  "map with the keys of a numeric enum": [z.map(z.enum({ A: 1 }), z.int()), { 1: 1 }, { A: 1 }, new Map([[1, 1]])],
  set: [z.set(z.date()).check(z.size(1)), [EPOCH], [], new Set([new Date(0)])],
  union: [z.union([z.int(), z.date()]), EPOCH, true, new Date(0)],
  xor: [z.xor([z.int(), z.number()]), 0.5, 1],
  "discriminatedUnion with bigint tags": [
    z.discriminatedUnion("v", [z.object({ v: z.literal(1n) })]),
    { v: "1" },
    { v: "2" },
    { v: 1n },
  ],
  intersection: [z.intersection(z.object({ a: z.int() }), z.record(z.enum(["b"]), z.int())), { a: 1, b: 1 }, { a: 1 }],
  "intersection with an xor of strict objects": [
    z.intersection(z.xor([z.strictObject({ a: z.int() }), z.null()]), z.looseObject({})),
    { a: 1 },
    { a: 1, b: 1 },
  ],
  "nullable and readonly": [z.readonly(z.nullable(z.array(z.int()))), null, 1],
  promise: [z.promise(z.date()), EPOCH, 1, new Date(0)],
  lazy: [z.lazy(() => z.bigint()), "1", true, 1n],
  pipe: [z.pipe(z.string().check(z.minLength(2)), z.string().check(z.minLength(1))), "ab", "a"],
  codec: [z.codec(z.int(), z.date(), { decode: (ms) => new Date(ms), encode: Number }), 0, EPOCH, new Date(0)],
  "check on a wrapper": [z.nullable(z.string()).check(z.minLength(2)), "ab", "a"],
  "size check on a wrapper that holds null": [z.nullable(z.string()).check(z.maxLength(1)), null, "ab"],
  "record with the keys of a numeric enum": [z.record(z.enum({ A: 1 }), z.int()), { 1: 1 }, { 2: 1 }],
  "record with mixed keys": [z.record(z.union([z.int(), z.literal("a")]), z.int()), { 1: 1, a: 1 }, { b: 1 }],
  "regex that is invalid under the flag u": [z.string().check(z.regex(/^[\w-.]@{$/)), "-@{", "-@"],
  "property check": [z.string().check(z.property("length", z.literal(1))), "a", 1],
});

describe.each([
  ["Zod", z],
  ["Zod Mini", mini],
])("in %s, the server and the document agree both ways on", (_, library) => {
  it.each(Object.entries(typesOf(library)))("%s", async (_name, [type, json, refused, value = json]) => {
    const warnings = captureWarnings();
    const schema = library.object({ field: type });
    expect(await received(schema, { field: json })).toEqual({ field: value });
    expect(await sent(schema, { field: value })).toEqual({ field: json });
    expect(await parse(schema, { field: refused })).toBeInstanceOf(Refusal);
    expect(documented(schema, "input")({ field: refused })).toBe(false);
    expect(warnings).toEqual([]);
  });
});

describe("a schema that can never work is refused at registration:", () => {
  const tree = (value) => z.object({ value, kids: z.array(z.lazy(() => tree(value))) });
  const branching = () =>
    z.object({
      get left() {
        return branching().optional();
      },
      get right() {
        return branching().optional();
      },
    });
  const tagged = (...tags) =>
    z.discriminatedUnion(
      "kind",
      tags.map((kind) => z.object({ kind })),
    );

  it.each([
    ["a lazy schema that makes a new one each time", tree(z.int()), /POST \/: The schema has no end: .* recursion/],
    ["getters that make new schemas each time", branching(), /The schema has no end/],
    ["two branches with one tag", tagged(z.literal("a"), z.literal("a")), /Duplicate discriminator value "a"/],
    ["a tag that is any text", tagged(z.string()), /Give each branch a literal "kind"/],
  ])("%s", (_, field, message) => {
    expect(() => register({ input: { body: z.object({ field }) } })).toThrow(message);
    expect(() => register({ output: z.object({ field }) })).toThrow(message);
  });

  it.each(["symbol", "function"])("a request that must hold a z.%s(); elsewhere it is a warning", (type) => {
    const warnings = captureWarnings();
    const message = new RegExp(`z\\.${type}\\(\\) at odd, .* z\\.codec\\(\\)`);
    expect(() => register({ input: { body: z.object({ odd: z[type]() }) } })).toThrow(message);
    register({ input: { body: z.object({ odd: z[type]().optional() }) }, output: z.object({ odd: z[type]() }) });
    expect(warnings).toEqual([expect.stringMatching(message), expect.stringMatching(message)]);
  });
});

describe("a schema that works for some values still registers:", () => {
  const itself = z.lazy(() => z.union([z.string(), itself]));

  it.each([
    ["a record that allows no key", z.record(z.never(), z.never()), {}, []],
    ["a record of any property key", z.record(z.union([z.string(), z.symbol()]), z.int()), { a: 1 }, ["z.symbol()"]],
    ["a record of symbols", z.record(z.symbol(), z.int()), {}, ["keys of the type symbol", "z.symbol()"]],
    ["a map with some object keys", z.map(z.string().or(z.object({})), z.int()), { a: 1 }, ["keys of the type object"]],
    ["an empty map with objects as keys", z.map(z.object({}), z.int()), {}, ["Use an array of pairs"]],
    [
      "an empty record that awaits its keys",
      z.record(
        z.string().refine(async () => true),
        z.int(),
      ),
      {},
      ["Refine the whole record"],
    ],
    ["an xor of a bigint and a number", z.xor([z.bigint(), z.int()]), "5", ["the branch for a bigint also reads"]],
    ["an xor of two kinds of date", z.xor([z.date(), z.iso.date()]), "2026-03-01T09:30Z", ["the branch for a date"]],
    ["an xor of a bigint and a boolean", z.xor([z.bigint(), z.boolean()]), 5, []],
    ["a keyword that repeats a check inside nullable", z.string().min(1).nullable().meta({ minLength: 1 }), null, []],
    ["z.nan(), which CBOR can hold", z.nan(), Number.NaN, ["z.nan()"]],
  ])("%s", (_, body, value, expected) => {
    const warnings = captureWarnings();
    register({ input: { body } });
    expect(warnings).toEqual(expected.map((text) => expect.stringContaining(text)));
    register({ output: body });
    expect(parse(body, value)).not.toBeInstanceOf(Refusal);
  });

  it("a union that is its own branch, as an output but not as a body", () => {
    const warnings = captureWarnings();
    register({ output: itself });
    expect(warnings).toEqual([expect.stringContaining("one of its own alternatives")]);
    expect(() => register({ input: { body: itself } })).toThrow("one of its own alternatives");
  });
});

it("registers a pipe between recursive unions that have an open branch", async () => {
  const nested = () => {
    const tree = z.lazy(() => z.union([z.custom((value) => value === 1), z.array(tree)]));
    return tree;
  };
  const schema = nested().pipe(nested());
  register({ input: { body: schema }, output: schema });
  expect(await sent(schema, parse(schema, [[1]]))).toEqual([[1]]);
});

it("warns of a class that cannot travel, unless a codec or toJSON says how it does", () => {
  const warnings = captureWarnings();
  const link = z.codec(z.url(), z.instanceof(URL), { decode: (text) => new URL(text), encode: String });
  register({ input: { body: z.object({ link }) }, output: z.object({ link, other: z.instanceof(URL) }) });
  expect(warnings).toEqual([]);
  register({ input: { body: z.object({ link: z.instanceof(URL) }) }, output: z.array(z.instanceof(ArrayBuffer)) });
  expect(warnings.toSorted()).toEqual([
    expect.stringContaining("z.instanceof(URL) at link"),
    expect.stringContaining("z.instanceof(ArrayBuffer) at []"),
  ]);
});

describe("bytes", () => {
  const Upload = z.object({ data: z.instanceof(Uint8Array).refine(({ length }) => length > 0) });
  async function echo(type, body) {
    const { api, send } = testApi({ formats: { "application/yaml": await yamlFormat() } });
    api.post("/", { input: { body: Upload }, output: Upload }, ({ body }) => body);
    return send("/", { method: "POST", headers: { "content-type": type, accept: type }, body });
  }

  it("are base64 in JSON and YAML, and a byte string in CBOR", async () => {
    expect(await (await echo("application/json", '{"data":"+/8="}')).text()).toBe('{"data":"+/8="}');
    expect(parseYaml(await (await echo("application/yaml", "data: +/8=")).text())).toEqual({ data: "+/8=" });
    const data = Uint8Array.of(251, 255);
    const response = await echo("application/cbor", toCbor({ data }));
    expect(decode(new Uint8Array(await response.arrayBuffer()))).toEqual({ data });
  });

  it("are documented as base64, defaults included", () => {
    const schema = z.instanceof(Buffer).default(Buffer.of(1, 2));
    expect(describeSchema(schema, "input").schema).toMatchObject({
      type: "string",
      format: "byte",
      contentEncoding: "base64",
    });
    expect(describeSchema(schema.meta({ examples: [Buffer.of(1, 2)] }), "input").schema.examples).toEqual(["AQI="]);
  });

  it("are read from base64url without padding", () => {
    expect(parse(Upload, { data: "-_8" })).toEqual({ data: Uint8Array.of(251, 255) });
  });

  it.each(["A", "AQ=", "A===", "==", "AQ I=", "AQI=AQI=", "é"])("are not read from %j", (data) => {
    expect(issuesOf(parse(Upload, { data }))).toEqual([
      { code: "invalid_type", message: "Expected bytes, written in base64", path: ["data"] },
    ]);
  });

  it("are sent whole however many, and only those of the view", async () => {
    const view = new Uint8Array(300_000).map((_, index) => index).subarray(5, -5);
    expect(await sent(z.unknown(), { view })).toEqual({ view: Buffer.from(view).toString("base64") });
  });
});

describe("valid data is read as Zod reads it:", () => {
  const Tags = z.set(z.string());

  it.each([
    [
      "a Set made by a transform",
      z
        .string()
        .transform((text) => new Set(text))
        .pipe(Tags),
      "ab",
      new Set("ab"),
    ],
    ["a Set made by a preprocessor", z.preprocess((text) => new Set(text), Tags), "ab", new Set("ab")],
    ["a Set made by a prefault", z.object({ tags: Tags.prefault(new Set("a")) }), {}, { tags: new Set("a") }],
    ["a Set that a set hands on", Tags.pipe(Tags), ["a"], new Set("a")],
    ["a Map made by a prefault", z.map(z.int(), z.int()).prefault(new Map([[1, 1]])), undefined, new Map([[1, 1]])],
    ["a number, where a bigint is offered first", z.union([z.bigint(), z.int()]), 5, 5],
    ["a plain date, where a time is offered first", z.union([z.date(), z.iso.date()]), "2026-03-01", "2026-03-01"],
    ["text, where bytes are offered first", z.union([z.instanceof(Uint8Array), z.string()]), "word", "word"],
    ["a success", z.success(z.date()), EPOCH, true],
  ])("%s", (_, schema, json, value) => expect(parse(schema, json)).toEqual(value));
});

describe("a union sends by the branch that Zod picks,", () => {
  const Short = z.strictObject({ a: z.int() });
  const Long = z.strictObject({ a: z.int(), b: z.int() });
  const long = { a: 1, b: 2 };

  it.each([
    ["in arrays", (item) => z.array(item), [long]],
    ["in fields", (item) => z.object({ item: item.optional() }), { item: long }],
    ["in records", (item) => z.record(z.string(), item), { k: long }],
    ["in wrappers", (item) => z.lazy(() => item.readonly()), long],
    ["when only the longer one waits", (item) => (item === Long ? item.refine(async () => true) : item), long],
  ])("%s", async (_, wrap, value) => expect(await sent(z.union([wrap(Short), wrap(Long)]), value)).toEqual(value));

  it("among records with enum keys", async () => {
    const records = [["a"], ["a", "b"]].map((keys) => z.record(z.enum(keys), z.int()));
    expect(await sent(z.union(records), long)).toEqual(long);
  });

  it("which is an earlier ordinary object before a later strict one", async () => {
    expect(await sent(z.union([z.object({ a: z.int() }), Long]), long)).toEqual({ a: 1 });
  });
});

describe("undefined in a response agrees with the document:", () => {
  const maybe = z.string().optional();

  it.each([
    [
      "a required unknown field is null",
      z.object({ a: z.unknown(), b: z.any().optional() }),
      { a: undefined, b: undefined },
      { a: null },
    ],
    ["so is one in a record with enum keys", z.record(z.enum(["a"]), z.unknown()), {}, { a: null }],
    ["an undeclared field is left out", z.looseObject({}), { a: undefined }, {}],
    ["an item of an array is null", z.array(maybe), [undefined], [null]],
    ["so is one with an open side", z.array(z.unknown().and(z.string()).optional()), [undefined], [null]],
    ["an item of a set is null", z.set(maybe), new Set([undefined]), [null]],
    ["the end of a tuple is left out", z.tuple([maybe, maybe, maybe]), [undefined, "a", undefined], [null, "a"]],
    ["an optional field under a prefault is left out", z.object({ a: maybe.prefault("x") }), { a: undefined }, {}],
  ])("%s", async (_, schema, value, json) => expect(await sent(schema, value)).toStrictEqual(json));
});

describe("the flags of a regular expression", () => {
  it.each([
    [/^[a-f]+$/i, "^[a-fA-F]+$"],
    [/^no-\d$/i, "^[nN][oO]-\\d$"],
    [/^[^a-c-]$/i, "^[^a-cA-C-]$"],
    [/a.[.]/s, "a[\\s\\S][.]"],
    [/a/y, "^(?:a)"],
    [/^a-[.-\d:]]$/i, "^[aA]-[.\\-\\d:]\\]$"],
    [/^\p{L}$/gu, "^\\p{L}$"],
  ])("are written into the pattern of %s", (regex, pattern) => {
    expect(describeSchema(z.string().regex(regex), "output").schema.pattern).toBe(pattern);
  });

  it("give a warning and no pattern where they cannot be", () => {
    const warnings = captureWarnings();
    const output = z.string().regex(/^(a)\1$/i);
    register({ output });
    expect(describeSchema(output, "output").schema).toEqual({ type: "string" });
    expect(warnings).toEqual([expect.stringContaining("the document shows no pattern")]);
  });
});

describe("keywords in .meta()", () => {
  const Card = z.object({
    number: z.string().optional(),
    cvc: z.string().optional(),
    kind: z.string().default("debit"),
  });

  it.each([
    [
      "uniqueItems",
      z.array(z.json()).meta({ uniqueItems: true }),
      [1, "1", [1], { a: 1 }],
      [
        { a: 1, b: 2 },
        { b: 2, a: 1 },
      ],
      "invalid_value field.1",
    ],
    [
      "uniqueItems on a wrapper",
      z.array(z.date()).optional().meta({ uniqueItems: true }),
      [EPOCH],
      [EPOCH, EPOCH],
      "invalid_value field.1",
    ],
    ["minProperties", Card.meta({ minProperties: 1 }), { cvc: "1" }, {}, "too_small field"],
    [
      "maxProperties",
      z.record(z.string(), z.int()).meta({ maxProperties: 1 }),
      { a: 1 },
      { a: 1, b: 1 },
      "too_big field",
    ],
    [
      "dependentRequired",
      Card.meta({ dependentRequired: { number: ["cvc"] } }),
      { cvc: "1" },
      { number: "1" },
      "required field.cvc",
    ],
  ])("%s is enforced on requests", (_, field, valid, invalid, fault) => {
    const schema = z.object({ field });
    expect(received(schema, { field: valid })).not.toBeInstanceOf(Refusal);
    expect(faults(parse(schema, { field: invalid }))).toEqual([fault]);
    expect(documented(schema, "input")({ field: invalid })).toBe(false);
  });

  it("give one warning if nothing enforces them", () => {
    const warnings = captureWarnings();
    const code = z.string().meta({ minLength: 3, pattern: "^a" });
    register({ input: { body: z.object({ code }) } });
    register({ input: { body: z.array(code) } });
    expect(warnings).toEqual([expect.stringMatching(/POST \/: .* minLength, pattern in \.meta\(\) at code\./)]);
  });

  it("give none where they repeat a check, or document a refinement", () => {
    const warnings = captureWarnings();
    const refined = z.string().refine((text) => text.startsWith("a"));
    register({ input: { body: z.tuple([z.string().min(3).meta({ minLength: 3 }), refined.meta({ pattern: "^a" })]) } });
    expect(warnings).toEqual([]);
  });
});

it("does not send an invalid date as null for z.instanceof(Date)", async () => {
  expect(await sent(z.instanceof(Date), new Date(0))).toBe("1970-01-01T00:00:00.000Z");
  await expect(sent(z.instanceof(Date), new Date(Number.NaN))).rejects.toThrow("Invalid time value");
});

it.each(["2026-13-01", "2026-00-10", "2026-03-00", "2026-02-29", "2026-04-31T09:30Z", "2026-01-32"])(
  "leaves %s, which is no date, to the text branch of a union",
  (text) => expect(parse(z.union([z.date(), z.string()]), text)).toBe(text),
);

it("enforces the keywords of a query that has a readOnly parameter", async () => {
  const query = z.object({ id: z.string().optional().meta({ readOnly: true }) }).meta({ minProperties: 1 });
  const { api } = testApi();
  api.get("/", { input: { query } }, () => {});
  expect((await api.fetch(new Request("http://localhost/"))).status).toBe(422);
  expect((await api.fetch(new Request("http://localhost/?id=1"))).status).toBe(204);
});

it("merges the items of a set that both sides of an asynchronous intersection read", async () => {
  const left = z.set(z.object({ at: z.date() })).refine(async () => true);
  const schema = left.and(z.set(z.object({ id: z.bigint() })));
  const [json, value] = [[{ at: "1970-01-01T00:00:00.000Z", id: "1" }], new Set([{ at: new Date(0), id: 1n }])];
  expect(await parse(schema, json)).toEqual(value);
  expect(await sent(schema, value)).toEqual(json);
});

it("sends what an overwrite makes of an object, filtered and encoded", async () => {
  const schema = z.object({ at: z.date() }).overwrite(() => ({ at: new Date(0), undeclared: true }));
  expect(await sent(schema, { at: new Date() })).toEqual({ at: "1970-01-01T00:00:00.000Z" });
});

it("keeps a transform's branch before a number, because it gives another result", () => {
  const doubled = z.union([z.bigint(), z.int()]).transform((value) => Number(value) * 2);
  expect(parse(z.union([doubled, z.int()]), 5)).toBe(10);
});

it("tells unique dates and uploads apart, and skips a keyword for a value of another type", () => {
  const schema = z
    .array(z.unknown())
    .nullable()
    .meta({ uniqueItems: true, dependentRequired: { a: ["b"] } });
  const [one, other] = [new Blob(["a"]), new Blob(["a"])];
  expect(parse(schema, [one, other, new Date(0), new Date(1)])).toHaveLength(4);
  expect(parse(schema, [one, one])).toBeInstanceOf(Refusal);
  expect(parse(schema, [new Date(0), new Date(0)])).toBeInstanceOf(Refusal);
  expect(parse(schema, null)).toBeNull();
});

it("serves a schema that shares its parts at many levels, which Zod would never finish compiling", () => {
  let schema = z.object({ at: z.date() });
  for (let level = 0; level < 30; level++) schema = z.object({ left: schema.optional(), right: schema.optional() });
  expect(parse(schema, { left: { right: {}, undeclared: 1 } })).toEqual({ left: { right: {} } });
  expect(parse(schema, { left: 1 })).toBeInstanceOf(Refusal);
});
