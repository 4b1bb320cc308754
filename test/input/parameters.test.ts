import { describe, expect, test } from "vitest";
import { z } from "zod";
import type { FieldError } from "../../src/http/problem.js";
import { readCookie, readQueryValue } from "../../src/input/parameters/index.js";
import { duration } from "../../src/schema/duration.js";
import { outcomeOf, parametersOf, refused, sourceOf } from "./text-support.js";

const BAD = refused("query.v");
const Tree = z.object({
  n: z.int().optional(),
  get kids() {
    return z.array(Tree).optional();
  },
});
const Pet = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("cat"), tag: z.int(), lives: z.int() }),
  z.object({ kind: z.literal("dog"), tag: z.string() }),
]);
const Csv = z.codec(z.string(), z.array(z.string()), {
  decode: (text) => text.split(";"),
  encode: (list) => list.join(";"),
});

describe("a query parameter", () => {
  const rows: [string, z.ZodType, Record<string, unknown>][] = [
    [
      "array",
      z.array(z.string()),
      { "v=a": ["a"], "v=a&v=b": ["a", "b"], "v=a,b": ["a,b"], "v[]=a&v[]=b": ["a", "b"] },
    ],
    ["array of integers", z.array(z.int()), { "v=1&v=&v=2": [1, 2], "v=1&v=x": refused("query.v[1]"), "v[x]=1": BAD }],
    ["indexed array", z.array(z.int()), { "v[10]=3&v[9]=2&v[0]=1": [1, 2, 3], "v[99999999999999999999]=1": [1] }],
    ["tuple", z.tuple([z.int().optional(), z.boolean()]), { "v=1&v=1": [1, true], "v[1]=1": [undefined, true] }],
    [
      "boolean",
      z.boolean(),
      { "v=false": false, "v=False": false, "v=0": false, "v=ON": true, "v=maybe": BAD, v: BAD },
    ],
    ["default", z.int().default(10), { "v=": 10, v: 10, "": 10, "v=0": 0 }],
    ["string", z.string(), { "v=": "", "v=12": "12", "v=a+b%2B%C3%A9": "a b+é", "v=a=b": "a=b", "v=a&v=b": BAD }],
    ["number", z.number(), { "v=-1.5e3": -1500, "v=03": 3, "v=.5": 0.5, "v=0x10": BAD, "v=1,5": BAD, "v=NaN": BAD }],
    ["number", z.number(), { "v=12abc": BAD, "v=1&v=2": BAD, "v=+1": BAD, "v=1e999": BAD, "v=9007199254740993": BAD }],
    ["integer", z.int(), { "v=9007199254740991": 2 ** 53 - 1, "v=9007199254740993": BAD, "v=1.5": BAD }],
    ["int64", z.int64(), { "v=9007199254740993": 9007199254740993n, "v=5": 5n, "v=1.5": BAD }],
    ["date", z.date(), { "v=2026-03-01": new Date("2026-03-01"), "v=03/01/2026": BAD, "v=2026-02-30": BAD }],
    [
      "date and time",
      z.date().optional(),
      {
        "v=2026-03-01T10:00:00Z": new Date("2026-03-01T10:00:00Z"),
        "v=2026-03-01T10:00:00%2B02:00": new Date("2026-03-01T08:00:00Z"),
        "v=2026-03-01T10:00:00+02:00": new Date("2026-03-01T08:00:00Z"),
        "v=": undefined,
      },
    ],
    [
      "object",
      z.object({ min: z.int() }),
      { "v[min]=3": { min: 3 }, "v%5Bmin%5D=3": { min: 3 }, "v.min=3": { min: 3 } },
    ],
    [
      "object",
      z.object({ min: z.int() }),
      { "v=3": BAD, "v[min]=1&v.min=2": refused("query.v.min"), "v=1&v.min=2": BAD },
    ],
    ["optional object", z.object({ min: z.int() }).optional(), { "v[min]=": undefined, "v[min=1": undefined }],
    ["strict object", z.strictObject({ a: z.int() }), { "v.a=1&v.b=2": refused("query.v.b") }],
    ["record", z.record(z.string(), z.int()), { "v[a.b]=1&v[0]=2": { "a.b": 1, 0: 2 } }],
    ["recursive", Tree, { "v.kids[1].n=2&v[kids][0][kids][0][n]=1": { kids: [{ kids: [{ n: 1 }] }, { n: 2 }] } }],
    ["array of objects", z.array(z.object({ a: z.int() })), { "v[0].a=1&v[1].a=x": refused("query.v[1].a") }],
    [
      "intersection",
      z
        .object({ a: z.int() })
        .meta({ id: "A" })
        .and(z.object({ b: z.boolean() })),
      { "v.a=1&v.b=1": { a: 1, b: true } },
    ],
    [
      "union of objects",
      Pet,
      { "v.kind=dog&v.tag=1": { kind: "dog", tag: "1" }, "v.kind=cat&v.tag=1": refused("query.v.lives") },
    ],
    [
      "union",
      z.union([z.int().max(99), z.string()]),
      { "v=5": 5, "v=100": "100", "v=1.5": "1.5", "v=007": "007", "v=": "" },
    ],
    ["union", z.union([z.literal("all"), z.date(), z.int()]), { "v=all": "all", "v=2026": 2026, "v=x": BAD }],
    ["one or many", z.union([z.int(), z.array(z.int())]), { "v=1": 1, "v=1&v=2": [1, 2] }],
    ["literals", z.literal([1, true, "x", null]), { "v=1": 1, "v=true": true, "v=x": "x", "v=null": null, "v=2": BAD }],
    ["enum", z.enum(["1", "b"]).optional(), { "v=1": "1", "v=": undefined, "v=c": BAD }],
    ["nullable", z.int().nullable(), { "v=null": null, "v=1": 1 }],
    ["nullable date", z.date().nullable(), { "v=null": null }],
    ["nullable string", z.string().nullable(), { "v=null": "null" }],
    ["coerced number", z.coerce.number().default(7), { "v=1.5": 1.5, "v=": 7, "v=x": BAD }],
    ["coerced boolean", z.coerce.boolean(), { "v=false": false, "v=true": true }],
    ["coerced string", z.coerce.string(), { "v=1": "1", "v=1&v=2": BAD }],
    ["stringbool", z.stringbool(), { "v=yes": true, "v=0": false, "v=maybe": BAD }],
    [
      "preprocessed",
      z.preprocess((text) => Number.parseInt(String(text), 2), z.int()).optional(),
      { "v=11": 3, "v=": undefined },
    ],
    ["preprocessed object", z.preprocess((sent) => sent, z.object({ a: z.string() })), { "v.a=1": { a: "1" } }],
    ["duration", duration(), { "v=1h30m": 5_400_000, "v=PT1S": 1000, "v=90": BAD }],
    ["codec", Csv, { "v=a;b": ["a", "b"] }],
    [
      "address",
      z.union([z.ipv4(), z.cidrv6(), z.url()]),
      { "v=10.0.0.1": "10.0.0.1", "v=::/0": "::/0", "v=10.0.0": BAD },
    ],
    ["unknown", z.unknown(), { "v=1": "1", "v=1&v=2": ["1", "2"], "v[a]=1": { a: "1" } }],
    [
      "JSON",
      z.object({ a: z.array(z.int()) }).meta({ style: "json" }),
      { 'v={"a":[1]}': { a: [1] }, 'v={"a":["1"]}': refused("query.v.a[0]") },
    ],
  ];
  for (const [name, schema, cases] of rows) {
    test.each(Object.entries(cases))(`${name}: ?%s`, (query, expected) => {
      const isRefusal = typeof expected === "object" && expected !== null && "refused" in expected;
      expect(parametersOf("query", z.object({ v: schema })).parse(query)).toEqual(
        isRefusal ? expected : { v: expected },
      );
    });
  }
});

describe("the whole query", () => {
  const Page = z.object({ n: z.int().optional(), f: z.object({ a: z.int() }).optional() });

  test.each<[string, z.ZodType, string, unknown]>([
    ["ignores unknown names", Page, "n=1&x=2&n[gt]=3", { n: 1 }],
    [
      "takes names as declared",
      z.object({ page: z.int(), "page.size": z.int(), "id[]": z.array(z.int()) }),
      "page=1&page.size=2&id[]=3",
      { page: 1, "page.size": 2, "id[]": [3] },
    ],
    ["may be a record", z.record(z.string(), z.int()), "a=1&b.c=2", { a: 1, "b.c": 2 }],
    [
      "may be a record of objects",
      z.record(z.string(), z.object({ gt: z.int() })),
      "a[gt]=1&b.gt=2",
      { a: { gt: 1 }, b: { gt: 2 } },
    ],
    ["may be loose", z.looseObject({ n: z.int() }), "n=1&x=2&y=3&y=4", { n: 1, x: "2", y: ["3", "4"] }],
    ["may be strict", z.strictObject({ n: z.int() }), "n=1&x=2", refused("query.x")],
    ["may be preprocessed", z.preprocess((query) => query, Page), "n=1", { n: 1 }],
    ["may be a union", Pet, "kind=dog&tag=1", { kind: "dog", tag: "1" }],
    ["may name an inherited member", z.object({ valueOf: z.int().default(1) }), "", { valueOf: 1 }],
  ])("%s", (_, schema, query, expected) => {
    expect(parametersOf("query", schema).parse(query)).toEqual(expected);
  });

  test("strict refuses unknown names at any depth, except those allowed", () => {
    const errors: FieldError[] = [];
    parametersOf("query", Page, { strict: true, allowed: ["key"] }).read(sourceOf("key=k&x=1&f.a=1&f.b=2", errors));
    expect(errors.map(({ code, location }) => `${code} ${location}`)).toEqual([
      "unrecognized_keys query.x",
      "unrecognized_keys query.f.b",
    ]);
  });

  test("an allowed name, such as an API key, does not reach a record", () => {
    expect(parametersOf("query", z.record(z.string(), z.string()), { allowed: ["key"] }).parse("key=k&a=b")).toEqual({
      a: "b",
    });
  });

  test.each([
    ["n=%zz", /^400 .*"%25"/],
    ["other=%E9", /^400 .*UTF-8/],
    ["a&b&c&d", /^400 .*more than 3 fields/],
    ["ids=1,2,3,4", /^400 .*more than 3 fields/],
    ["f[a][b][c]=1", /^400 .*more than 2 levels/],
    ["j=[[[1]]]", /^400 In query\.j/],
    ["j={oops", /^400 In query\.j/],
  ])("?%s is a 400", (query, expected) => {
    const schema = Page.extend({
      ids: z.array(z.int()).meta({ explode: false }),
      j: z.unknown().meta({ style: "json" }),
    });
    expect(outcomeOf(() => parametersOf("query", schema, { fields: 3, depth: 2 }).parse(query))).toMatch(expected);
  });

  test("a query exactly at its limits passes", () => {
    const schema = z.object({ f: z.unknown() });
    expect(parametersOf("query", schema, { fields: 2, depth: 2 }).parse("f[a][b]=1&x")).toEqual({
      f: { a: { b: "1" } },
    });
  });

  test("no key changes a prototype", () => {
    const { read } = parametersOf("query", z.looseObject({ f: z.unknown() }));
    const values = read(sourceOf("__proto__=a&__proto__=b&f[__proto__][x]=1&f[constructor][prototype][x]=1"));
    expect(Object.getPrototypeOf(values)).toBe(Object.prototype);
    expect(Object.getPrototypeOf(values.f)).toBe(Object.prototype);
    expect({}).not.toHaveProperty("x");
  });

  test("nested unions that never fit are read without exponential work", () => {
    const Either: z.ZodType = z.lazy(() =>
      z.union([z.object({ a: Either, x: z.int() }), z.object({ a: Either, y: z.int() })]),
    );
    const values = parametersOf("query", z.object({ f: Either })).read(sourceOf(`f${".a".repeat(60)}=1`));
    expect(JSON.stringify(values)).toBe(`{"f":${'{"a":'.repeat(60)}"1"${"}".repeat(61)}`);
  });
});

describe("other locations", () => {
  test.each([
    ["a%2Fb", "a/b"],
    ["caf%C3%A9", "café"],
    ["%2541+", "%41+"],
  ])("the path capture %s is decoded once", (name, expected) => {
    expect(parametersOf("path", z.object({ name: z.string() })).parse({ name })).toEqual({ name: expected });
  });

  test("headers are delivered under their declared keys, and are not unescaped", () => {
    const schema = z.strictObject({ "X-Tenant": z.string(), "X-Ids": z.array(z.int()), "X-N": z.int().default(1) });
    const sent = { "x-tenant": "a%20b, c", "x-ids": "1, 2,3", "x-n": "", other: "x" };
    expect(parametersOf("header", schema).parse(sent)).toEqual({
      "X-Tenant": "a%20b, c",
      "X-Ids": [1, 2, 3],
      "X-N": 1,
    });
  });

  test("of cookies, the first of a name counts, and those of others are never refused", () => {
    const schema = z.strictObject({ n: z.int(), s: z.string(), odd: z.string(), ids: z.array(z.int()) });
    const cookie = "_ga=%zz; n=1; n=2; s=a%20b+c; odd=100%; ids=1,2";
    expect(parametersOf("cookie", schema).parse({ cookie })).toEqual({ n: 1, s: "a b+c", odd: "100%", ids: [1, 2] });
  });

  test("single values", () => {
    expect(readQueryValue("a=1&k%65y=a+b&key=a%20b", "key")).toBe("a b");
    expect(readQueryValue("keys=1", "key")).toBeUndefined();
    expect(outcomeOf(() => readQueryValue("key=1&key=2", "key"))).toMatch(/^400 .*"key"/);
    expect(readCookie("a=1; sid=x%3Dy", "sid")).toBe("x=y");
    expect(readCookie("a=1", "toString")).toBeUndefined();
    expect(readCookie(undefined, "sid")).toBeUndefined();
  });
});

test("a header that can only be a date reads an HTTP date too", () => {
  const text = "Sun, 01 Mar 2026 09:30:00 GMT";
  const { parse } = parametersOf("header", z.object({ at: z.date().nullable(), text: z.string().optional() }));
  expect(parse({ at: text, text })).toEqual({ at: new Date("2026-03-01T09:30:00Z"), text });
  expect(parse({ at: "2026-03-01" })).toEqual({ at: new Date("2026-03-01") });
  for (const at of ["Mon, 30 Feb 2026 09:30:00 GMT", "03/01/2026 GMT", "never GMT"]) {
    expect(parse({ at })).toEqual(refused("header.at"));
  }
  expect(parametersOf("path", z.object({ at: z.date() })).parse({ at: text })).toEqual(refused("path.at"));
});
