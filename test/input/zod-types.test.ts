// Each of Zod's types and checks, in each place where it is read from text.
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { duration } from "zornica";
import { PLACES, receiver } from "./places.js";

const UUID = "0190a1b2-c3d4-7e5f-8a9b-0c1d2e3f4a5b";
const JWT = `${btoa('{"alg":"HS256","typ":"JWT"}')}.e30.c2ln`;
const AT = new Date("2026-03-01T09:30:00Z");
const SAME = Symbol("the text as it was sent");
const same = (schema, text, refused) => [schema, text, SAME, refused];

/** A schema, a text, what the handler gets for it, and a text that is refused. */
const SCALARS = {
  string: same(z.string(), "a b", undefined),
  "min and max": same(z.string().min(2).max(3), "abc", "a"),
  "length in code points": same(z.string().length(2), "ab", "abc"),
  "regex with a flag": same(z.string().regex(/^[a-f]+$/i), "AbC", "x"),
  "startsWith, includes and endsWith": same(z.string().startsWith("a").includes("+").endsWith("c"), "a+c", "ac"),
  lowercase: same(z.string().lowercase(), "a", "A"),
  uppercase: same(z.string().uppercase(), "A", "a"),
  "toLowerCase before a check": [z.string().toLowerCase().lowercase(), "AB", "ab"],
  slugify: [z.string().slugify(), "A b", "a-b"],
  email: same(z.email(), "a+b@example.com", "a"),
  url: same(z.url(), "https://example.com/a?b=c,d", "a"),
  httpUrl: same(z.httpUrl(), "https://example.com", "ftp://example.com"),
  hostname: same(z.hostname(), "example.com", "a b"),
  uuid: same(z.uuid(), UUID, "1"),
  uuidv7: same(z.uuidv7(), UUID, "1"),
  guid: same(z.guid(), UUID, "1"),
  nanoid: same(z.nanoid(), "1".repeat(21), "1"),
  cuid2: same(z.cuid2(), "tz4a98xxat96iws9zmbrgj3a", "A"),
  ulid: same(z.ulid(), "01ARZ3NDEKTSV4RRFFQ69G5FAV", "1"),
  xid: same(z.xid(), "9m4e2mr0ui3e8a215n4g", "1"),
  ksuid: same(z.ksuid(), "0ujtsYcgvSTl8PAuAdqWYSMnLOv", "1"),
  ipv4: same(z.ipv4(), "192.0.2.1", "1"),
  ipv6: same(z.ipv6(), "::ffff:192.0.2.1", "1"),
  cidrv4: same(z.cidrv4(), "192.0.2.0/24", "1"),
  cidrv6: same(z.cidrv6(), "2001:db8::/32", "1"),
  mac: same(z.mac(), "00:1a:2b:3c:4d:5e", "1"),
  base64: same(z.base64(), "+/8=", "1"),
  base64url: same(z.base64url(), "-_8", "+"),
  hex: same(z.hex(), "007", "x"),
  hash: same(z.hash("md5"), "0".repeat(32), "0"),
  cuid: same(z.cuid(), "cjld2cjxh0000qzrmn831i7rn", "1"),
  // The lowest Zod that we support lacks some formats.
  ...(z.creditCard && { creditCard: same(z.creditCard(), "4111111111111111", "4111111111111112") }),
  ...(z.iban && { iban: same(z.iban(), "BG80BNBG96611020345678", "BG00") }),
  ...(z.currencyCode && { currencyCode: same(z.currencyCode(), "EUR", "eur") }),
  property: same(z.string().check(z.property("length", z.int().min(2))), "12", "1"),
  normalize: [z.string().normalize("NFD"), "é", "e\u0301"],
  e164: same(z.e164(), "+359888123456", "1"),
  jwt: same(z.jwt(), JWT, "a.b.c"),
  stringFormat: same(
    z.stringFormat("even", (text) => text.length % 2 === 0),
    "ab",
    "a",
  ),
  "iso.date": same(z.iso.date(), "2026-03-01", "2026-02-30"),
  "iso.time": same(z.iso.time(), "09:30", "9"),
  "iso.datetime": same(z.iso.datetime({ offset: true }), "2026-03-01T09:30:00+02:00", "2026-03-01"),
  "iso.datetime, as <input type=datetime-local> sends it": same(
    z.iso.datetime({ local: true }),
    "2026-03-01T09:30",
    "1",
  ),
  "iso.duration": same(z.iso.duration(), "PT1H", "1h"),
  templateLiteral: same(z.templateLiteral([z.int(), "px"]), "5px", "5"),
  number: [z.number(), "-1.5", -1.5, "1,5"],
  "number, as Java writes a large one": [z.number(), "1.0E10", 1e10, "NaN"],
  "bounds and multipleOf": [z.number().gt(0).lte(1).multipleOf(0.25), "0.75", 0.75, "0.7"],
  int: [z.int(), "7", 7, "7.5"],
  int32: [z.int32(), "-2147483648", -(2 ** 31), "2147483648"],
  uint32: [z.uint32(), "4294967295", 2 ** 32 - 1, "-1"],
  float32: [z.float32(), "1.5", 1.5, "1e39"],
  float64: [z.float64(), "1e300", 1e300, "1e400"],
  bigint: [z.bigint().positive(), "9007199254740993", 2n ** 53n + 1n, "0"],
  int64: [z.int64(), "-9223372036854775808", -(2n ** 63n), "9223372036854775808"],
  uint64: [z.uint64(), "18446744073709551615", 2n ** 64n - 1n, "-1"],
  "boolean, as ASP.NET writes it": [z.boolean(), "True", true, "maybe"],
  stringbool: [z.stringbool(), "no", false, "maybe"],
  date: [z.date().min(new Date(0)), "2026-03-01T11:30:00+02:00", AT, "1969-01-01"],
  "date, as Java's OffsetDateTime writes it": [z.date(), "2026-03-01T09:30Z", AT, "2026-03-01T09:30"],
  "date, as Jackson writes it": [z.date(), "2026-03-01T09:30:00.000+0000", AT],
  "date, as Java's ZonedDateTime writes it": [z.date(), "2026-03-01T11:30+02:00[Europe/Sofia]", AT],
  "date, as ASP.NET writes it": [z.date(), "2026-03-01T09:30:00.0000000Z", AT],
  "date, as Rails writes it": [z.date(), "2026-03-01 11:30:00 +0200", AT],
  "instanceof Date": [z.instanceof(Date), "2026-03-01T09:30:00Z", AT, "a"],
  "instanceof Uint8Array": [z.instanceof(Uint8Array), "+/8=", new Uint8Array([251, 255]), "!"],
  promise: [z.promise(z.int()), "5", 5, "a"],
  json: [z.json().meta({ style: "json" }), '{"a":[5]}', { a: [5] }],
  duration: [duration(), "1m", 60_000, "1"],
  null: [z.null(), "null", null, "a"],
  any: same(z.any(), "5", undefined),
  unknown: same(z.unknown(), "5", undefined),
  "a string literal": same(z.literal("5"), "5", "6"),
  "a number literal": [z.literal(5), "5", 5, "6"],
  "a boolean literal": [z.literal(true), "on", true, "off"],
  "a bigint literal": [z.literal(5n), "5", 5n, "6"],
  "a null literal": [z.literal(null), "null", null, "a"],
  "literals of several types": [z.literal(["a", 1, true, null, 2n]), "1", 1, "3"],
  "a bigint among literals": [z.literal(["a", 1, 2n]), "2", 2n, "3"],
  enum: same(z.enum(["1", "a"]), "1", "b"),
  "an enum of numbers": [z.enum({ Low: 1, High: 2 }), "2", 2, "High"],
  "a mixed enum": [z.enum({ Low: 1, High: "high" }), "1", 1, "2"],
  keyof: same(z.object({ a: z.int() }).keyof(), "a", "b"),
  "coerce.string": same(z.coerce.string(), "5", undefined),
  "coerce.number": [z.coerce.number(), "5", 5, "a"],
  "coerce.boolean": [z.coerce.boolean(), "false", false],
  "coerce.bigint": [z.coerce.bigint(), "5", 5n, "1.5"],
  "coerce.date": [z.coerce.date(), "2026-03-01T09:30:00Z", AT, "a"],
  optional: [z.int().optional(), "5", 5, "a"],
  exactOptional: [z.int().exactOptional(), "5", 5, "a"],
  nonoptional: [z.int().optional().nonoptional(), "5", 5, "a"],
  nullish: [z.int().nullish(), "null", null, "a"],
  "a nullable URL": [z.url().nullable(), "null", null, "a"],
  "a nullable JWT": [z.jwt().nullable(), "null", null, "a"],
  "a nullable refinement": [
    z
      .string()
      .refine((text) => text.includes("/"))
      .nullable(),
    "null",
    null,
    "a",
  ],
  default: [z.int().default(1), "5", 5, "a"],
  prefault: [z.int().prefault(1), "5", 5, "a"],
  catch: [z.int().catch(1), "a", 1],
  readonly: [z.int().readonly(), "5", 5, "a"],
  brand: [z.int().brand("Id"), "5", 5, "a"],
  lazy: [z.lazy(() => z.int()), "5", 5, "a"],
  "a named schema": [z.int().meta({ id: "Count" }), "5", 5, "a"],
  refine: [z.int().refine((n) => n % 2 === 1), "5", 5, "4"],
  "an async refinement": [z.int().refine(async (n) => n % 2 === 1), "5", 5, "4"],
  overwrite: [z.int().overwrite((n) => n * 2), "5", 10, "a"],
  custom: same(
    z.custom((value) => value === "5"),
    "5",
    "6",
  ),
  transform: [z.int().transform((n) => [n]), "5", [5], "a"],
  "a bare transform": [z.transform((text) => `${text}!`), "5", "5!"],
  "a split": [
    z
      .string()
      .transform((text) => text.split(","))
      .pipe(z.array(z.email())),
    "a@b.co,c@d.co",
    ["a@b.co", "c@d.co"],
    "a",
  ],
  preprocess: [z.preprocess((text) => text === "yes", z.boolean()), "yes", true],
  "a preprocessor that only deals with blanks": [
    z.preprocess((text) => text || undefined, z.int().optional()),
    "5",
    5,
    "a",
  ],
  "a preprocessor that takes only text": [z.preprocess((text) => JSON.parse(text.trim()), z.int()), "5", 5, "1.5"],
  "a preprocessor that gives text its own unit": [
    z.preprocess((x) => (typeof x === "string" ? x * 100 : x), z.int().max(500)),
    "5",
    500,
    "6",
  ],
  "a pipe from a string to a coercion": [z.string().pipe(z.coerce.number()), "5", 5, "a"],
  "a pipe from unknown": [z.unknown().pipe(z.int()), "5", 5, "a"],
  "a pipe from a union": [z.union([z.string(), z.int()]).pipe(z.int()), "5", 5, "a"],
  codec: [z.codec(z.int(), z.date(), { decode: (n) => new Date(n), encode: Number }), String(+AT), AT, "a"],
  success: [z.success(z.int()), "5", true],
  "a URL or an integer": [z.union([z.url(), z.int()]), "5", 5, "a"],
  "a refined string or an integer": [z.union([z.string().refine(async (text) => text === "me"), z.int()]), "5", 5, "a"],
  "a refined integer or a string": same(z.union([z.int().refine((n) => n < 0), z.string()]), "5.0", undefined),
  "a bigint or a boolean": [z.union([z.bigint().min(2n), z.boolean()]), "1", true, "a"],
  "a string or a bigint, before a branch that changes the same text": same(
    z.union([z.union([z.string(), z.bigint()]), z.literal(["a", 5]).transform((value) => [value])]),
    "a",
    undefined,
  ),
  "a date or an integer": [z.union([z.date(), z.int()]), "5", 5, "a"],
  "a stringbool or an integer": [z.union([z.stringbool(), z.int()]), "5", 5, "a"],
  "a custom type or an integer": [z.union([z.custom((value) => value === "me"), z.int()]), "5", 5, "a"],
  "a union with undefined": [z.union([z.undefined(), z.int()]), "5", 5, "a"],
  "a union with never": [z.union([z.never(), z.int()]), "5", 5, "a"],
  xor: [z.xor([z.email(), z.int()]), "5", 5, "a"],
  intersection: [z.number().min(1).and(z.int()), "5", 5, "1.5"],
  "an intersection with a union": [z.union([z.string(), z.int()]).and(z.int()), "5", 5, "a"],
};

describe.each(PLACES)("in the %s", (place) => {
  test.each(Object.entries(SCALARS))("%s", async (_, [schema, text, expected, refused]) => {
    const send = receiver(place, z.object({ v: schema }));
    expect(await send({ v: text })).toEqual({ v: expected === SAME ? text : expected });
    if (refused !== undefined) expect(await send({ v: refused })).toBe(422);
  });
});

/** A schema, its value, and that value by bracketed names and as a list with commas. */
const CONTAINERS = {
  array: [z.array(z.int()).min(2), [1, 2], { "v[0]": "1", "v[1]": "2" }, "1,2"],
  "an array of dates": [z.array(z.date()), [AT], { v: AT.toISOString() }, AT.toISOString()],
  "an array of unions": [
    z.array(z.union([z.url(), z.int()]).nullable()),
    [5, null],
    { "v[0]": "5", "v[1]": "null" },
    "5,null",
  ],
  "a preprocessor that makes a list": [z.preprocess((sent) => [sent].flat(), z.array(z.int())), [1], { v: "1" }, "1"],
  tuple: [
    z.tuple([z.int(), z.boolean()], z.string()),
    [1, true, "1"],
    { "v[0]": "1", "v[1]": "1", "v[2]": "1" },
    "1,1,1",
  ],
  set: [z.set(z.bigint()).size(2), new Set([1n, 2n]), { "v[0]": "1", "v[1]": "2" }, "1,2"],
  "an intersection of arrays": [z.array(z.unknown()).and(z.array(z.int())), [1], { v: "1" }, "1"],
  "a value or a list": [z.union([z.int(), z.array(z.int())]), [1, 2], { "v[0]": "1", "v[1]": "2" }, "1,2"],
  object: [z.object({ a: z.int() }), { a: 1 }, { "v[a]": "1" }, "a,1"],
  looseObject: [z.looseObject({ a: z.int() }), { a: 1, b: "2" }, { "v[a]": "1", "v[b]": "2" }, "a,1,b,2"],
  catchall: [z.object({}).catchall(z.int()), { a: 1 }, { "v[a]": "1" }, "a,1"],
  record: [z.record(z.string(), z.int()), { a: 1 }, { "v[a]": "1" }, "a,1"],
  "a record with number keys": [z.record(z.int(), z.int()), { 3: 1 }, { "v[3]": "1" }, "3,1"],
  "a record with listed keys": [z.record(z.enum(["a"]), z.int()), { a: 1 }, { "v[a]": "1" }, "a,1"],
  partialRecord: [z.partialRecord(z.enum(["a", "b"]), z.int()), { a: 1 }, { "v[a]": "1" }, "a,1"],
  "looseRecord with a pattern": [
    z.looseRecord(z.string().regex(/^a/), z.int()),
    { a: 1, b: "2" },
    { "v[a]": "1", "v[b]": "2" },
    "a,1,b,2",
  ],
  "looseRecord with listed keys": [
    z.looseRecord(z.enum(["a"]), z.int()),
    { a: 1, b: "2" },
    { "v[a]": "1", "v[b]": "2" },
    "a,1,b,2",
  ],
  map: [z.map(z.string(), z.int()), new Map([["a", 1]]), { "v[a]": "1" }, "a,1"],
  "a map with number keys": [z.map(z.int(), z.boolean()), new Map([[3, true]]), { "v[3]": "1" }, "3,1"],
  "a map with boolean keys": [z.map(z.boolean(), z.int()), new Map([[true, 1]]), { "v[true]": "1" }, "true,1"],
  "an intersection of objects": [
    z.object({ a: z.int() }).and(z.object({ b: z.boolean() })),
    { a: 1, b: true },
    { "v[a]": "1", "v[b]": "1" },
    "a,1,b,1",
  ],
  discriminatedUnion: [
    z.discriminatedUnion("t", [
      z.object({ t: z.literal(1), a: z.string() }),
      z.object({ t: z.literal(2), a: z.int() }),
    ]),
    { t: 2, a: 5 },
    { "v[t]": "2", "v[a]": "5" },
    "t,2,a,5",
  ],
};

describe.each(PLACES)("in the %s", (place) => {
  test.each(Object.entries(CONTAINERS))("%s", async (_, [schema, expected, named, listed]) => {
    const send = receiver(place, z.object({ v: schema }));
    const isListed = ["path", "headers", "cookies"].includes(place);
    expect(await (isListed ? send({ v: listed }, (text) => text) : send(named))).toEqual({ v: expected });
  });
});

describe.each(PLACES)("in the %s, registration refuses", (place) => {
  test.each([
    ["z.symbol()", z.symbol(), "z.codec()"],
    ["z.function()", z.function(), "z.codec()"],
  ])("%s", (_, schema, remedy) => {
    expect(() => receiver(place, z.object({ v: schema }))).toThrow(remedy);
  });
});

test.each(PLACES.filter((place) => !place.endsWith("form")))("a file in the %s is refused at registration", (place) => {
  expect(() => receiver(place, z.object({ v: z.file() }))).toThrow("Move it to the body");
});

test.each(PLACES)("a map whose keys are objects is warned about in the %s", (place) => {
  const warned = vi.spyOn(console, "warn").mockImplementation(() => {});
  receiver(place, z.object({ v: z.map(z.object({}), z.int()) }));
  expect(warned).toHaveBeenCalledWith(expect.stringContaining("Use an array of pairs"));
  warned.mockRestore();
});

test.each([File, Blob])("z.instanceof(%o) in a query is warned about, and the other parameters work", async (Class) => {
  const warned = vi.spyOn(console, "warn").mockImplementation(() => {});
  const send = receiver("query", z.object({ n: z.int(), v: z.instanceof(Class).optional() }));
  expect(warned).toHaveBeenCalledWith(expect.stringContaining("Move it to the body"));
  warned.mockRestore();
  expect(await send({ n: "1" })).toEqual({ n: 1 });
});

test.each([
  ["z.never()", z.never(), ".optional()"],
  ["z.literal(undefined)", z.literal(undefined), ".optional()"],
  ["z.instanceof(URL)", z.instanceof(URL), "z.codec()"],
])("a required %s, which refuses every request, is warned about with the remedy", (name, schema, remedy) => {
  const warned = vi.spyOn(console, "warn").mockImplementation(() => {});
  receiver("query", z.strictObject({ v: schema, forbidden: z.never().optional() }));
  const messages = warned.mock.calls.flat();
  warned.mockRestore();
  expect(messages).toEqual([expect.stringContaining(`${name} at v`)]);
  expect(messages[0]).toContain(remedy);
});

test.each(PLACES.slice(1))("in the %s, a field that can have no value must be left out", async (place) => {
  const send = receiver(place, z.object({ n: z.int(), a: z.undefined(), b: z.void(), c: z.never().optional() }));
  expect(await send({ n: "1" })).toEqual({ n: 1 });
  for (const name of ["a", "b", "c"]) expect(await send({ n: "1", [name]: "1" })).toBe(422);
});

test.each(PLACES)("z.nan() in the %s is warned about, with the remedy", (place) => {
  const warned = vi.spyOn(console, "warn").mockImplementation(() => {});
  receiver(place, z.object({ v: z.nan() }));
  expect(warned).toHaveBeenCalledWith(expect.stringMatching(/z\.nan\(\).*z\.codec\(\)/));
  warned.mockRestore();
});
