import { describe, expect, test } from "vitest";
import { z } from "zod";
import type { ParameterLocation } from "../../src/input/parameters/index.js";
import { parametersOf, refused } from "./text-support.js";

const Rgb = z.object({ R: z.int(), G: z.int(), B: z.int() });
const List = z.array(z.string());
const COLUMNS: [z.ZodType, unknown][] = [
  [z.string(), ""],
  [z.string(), "blue"],
  [List, ["blue", "black", "brown"]],
  [Rgb, { R: 100, G: 200, B: 150 }],
];
const NA = undefined;

describe("the style table of OpenAPI 3.1.1", () => {
  // biome-ignore format: a table
  const table: [ParameterLocation, string, boolean, ...(string | undefined)[]][] = [
    ["path", "matrix", false, ";color", ";color=blue", ";color=blue,black,brown", ";color=R,100,G,200,B,150"],
    ["path", "matrix", true, ";color", ";color=blue", ";color=blue;color=black;color=brown", ";R=100;G=200;B=150"],
    ["path", "label", false, NA, ".blue", ".blue,black,brown", ".R,100,G,200,B,150"],
    ["path", "label", true, NA, ".blue", ".blue.black.brown", ".R=100.G=200.B=150"],
    ["path", "simple", false, NA, "blue", "blue,black,brown", "R,100,G,200,B,150"],
    ["path", "simple", true, NA, "blue", "blue,black,brown", "R=100,G=200,B=150"],
    ["header", "simple", false, "", "blue", "blue,black,brown", "R,100,G,200,B,150"],
    ["header", "simple", true, "", "blue", "blue,black,brown", "R=100,G=200,B=150"],
    ["query", "form", false, "color=", "color=blue", "color=blue,black,brown", "color=R,100,G,200,B,150"],
    ["query", "form", true, "color=", "color=blue", "color=blue&color=black&color=brown", "R=100&G=200&B=150"],
    ["cookie", "form", false, "color=", "color=blue", "color=blue,black,brown", "color=R,100,G,200,B,150"],
    ["cookie", "form", true, "color=", "color=blue", "color=blue; color=black; color=brown", "R=100; G=200; B=150"],
    ["query", "spaceDelimited", false, NA, NA, "color=blue%20black%20brown", "color=R%20100%20G%20200%20B%20150"],
    ["query", "pipeDelimited", false, NA, NA, "color=blue%7Cblack%7Cbrown", "color=R%7C100%7CG%7C200%7CB%7C150"],
    ["query", "deepObject", true, NA, NA, NA, "color%5BR%5D=100&color%5BG%5D=200&color%5BB%5D=150"],
  ];
  for (const [location, style, explode, ...cells] of table) {
    for (const [column, [schema, color]] of COLUMNS.entries()) {
      const text = cells[column];
      if (text === undefined) continue;
      test(`${location}, ${style}, explode ${explode}: "${text}"`, () => {
        const { parse, write } = parametersOf(location, z.object({ color: schema.meta({ style, explode }) }));
        const pairs = write({ color });
        if (location === "path" || location === "header") expect(pairs).toEqual([["color", text]]);
        else expect(pairs.map((pair) => pair.join("=")).join(location === "query" ? "&" : "; ")).toBe(text);
        expect(parse(location === "query" ? text : { color: text, cookie: text })).toEqual({ color });
      });
    }
  }
});

test.each<[ParameterLocation, z.ZodType, string, unknown]>([
  ["query", List.meta({ explode: false }), "v=a%2Cb,c&v=d", { v: ["a,b", "c", "d"] }],
  ["query", z.array(z.int()).meta({ explode: false }), "v=1%2C2", { v: [1, 2] }],
  ["query", z.array(z.enum(["a", "b"])).meta({ explode: false }), "v=a%2Cb", { v: ["a", "b"] }],
  ["query", List.meta({ explode: false }).default([]), "v=", { v: [] }],
  ["query", List.meta({ style: "pipeDelimited" }).nullable().optional(), "v=a|b", { v: ["a", "b"] }],
  ["query", List.meta({ style: "spaceDelimited", id: "Words" }), "v=a+b", { v: ["a", "b"] }],
  ["query", Rgb.meta({ explode: false }), "v=R,1,G", refused("query.v")],
  ["query", z.record(z.string(), z.int()).meta({ style: "form" }), "a=1&b=2", { v: { a: 1, b: 2 } }],
  ["path", List, "a%2Cb,c", { v: ["a,b", "c"] }],
  ["path", z.string().meta({ style: "label" }), ".", { v: "" }],
  ["path", z.number().meta({ style: "label", explode: true }), ".1.5", { v: 1.5 }],
  ["path", z.int().meta({ style: "label" }), "5", refused("path.v")],
  ["path", z.int().meta({ style: "matrix" }), "5", refused("path.v")],
  ["path", z.int().meta({ style: "matrix" }), ";w=5", refused("path.v")],
  ["path", z.int().meta({ style: "matrix" }), ";v=5;v=6", refused("path.v")],
])("reads $2 in the $0", (location, schema, text, expected) => {
  expect(parametersOf(location, z.object({ v: schema })).parse(location === "query" ? text : { v: text })).toEqual(
    expected,
  );
});

test.each<[ParameterLocation, z.ZodType, object]>([
  ["query", z.int(), { required: true }],
  ["query", List.default([]), { required: false }],
  ["query", List.meta({ explode: false }), { explode: false }],
  ["query", List.meta({ style: "pipeDelimited" }), { style: "pipeDelimited" }],
  ["query", Rgb, { style: "deepObject", explode: true }],
  ["query", Rgb.meta({ style: "form" }), {}],
  ["query", Rgb.meta({ style: "json" }), { json: true }],
  ["path", z.int().default(1), { required: true }],
  ["path", List.meta({ style: "label", explode: true }), { style: "label", explode: true }],
  ["cookie", List, { explode: false }],
])("declares a $0 parameter as $2", (location, schema, expected) => {
  expect(parametersOf(location, z.object({ v: schema })).declared).toEqual([
    {
      name: "v",
      in: location,
      required: true,
      json: false,
      schema: expect.objectContaining({ direction: "input" }),
      ...expected,
    },
  ]);
});

test.each<[ParameterLocation, z.ZodType, string]>([
  ["query", z.string(), "object schema"],
  ["query", z.object({ v: List.meta({ style: "matrix" }) }), "Use one of: form"],
  ["query", z.object({ v: z.int().meta({ style: "pipeDelimited" }) }), "not an array or an object"],
  ["query", z.object({ v: List.meta({ style: "pipeDelimited", explode: true }) }), "cannot be both"],
  ["query", z.object({ v: List.meta({ style: "deepObject" }) }), "not an object"],
  ["query", z.object({ v: Rgb.meta({ style: "deepObject", explode: false }) }), "always exploded"],
  ["query", z.object({ v: List.meta({ explode: "no" }) }), "true or false"],
  ["query", z.object({ v: Rgb.meta({ style: "form" }), R: z.int() }), `member "R"`],
  ["query", z.looseObject({ v: z.looseObject({}).meta({ style: "form" }) }), "not alone"],
  ["query", z.object({ v: z.array(z.file()) }), "holds a file"],
  ["header", z.object({ v: z.array(Rgb) }), `style: "json"`],
  ["header", z.object({ "x-a": z.int(), "X-A": z.int() }), "declared twice"],
  ["header", z.object({ "x a": z.int() }), "not a valid header name"],
  ["header", z.record(z.string(), z.string()), "cannot be a record"],
])("refuses a $0 declaration with $2", (location, schema, message) => {
  expect(() => parametersOf(location, schema)).toThrow(message);
});

describe("writing", () => {
  test("takes dates, bigints, sets and what a schema reads itself, and leaves out the absent", () => {
    const schema = z.object({
      at: z.date(),
      id: z.int64(),
      tags: List,
      none: List.default([]),
      on: z.stringbool(),
      n: z.coerce.number(),
      gone: z.int().optional(),
    });
    const values = { at: new Date(0), id: 5n, tags: new Set(["a"]), none: [], on: "yes", n: 1, gone: undefined };
    expect(parametersOf("query", schema).write(values)).toEqual([
      ["at", "1970-01-01T00%3A00%3A00.000Z"],
      ["id", "5"],
      ["tags", "a"],
      ["on", "yes"],
      ["n", "1"],
    ]);
  });

  test.each<[string, ParameterLocation, z.ZodType, unknown]>([
    ["an item that holds the delimiter", "query", List.meta({ style: "pipeDelimited" }), ["a|b"]],
    ["an empty list", "query", List.optional(), []],
    ["a string that reads as a number", "query", z.union([z.int(), z.string()]), "5"],
    ["null beside any string", "query", z.string().nullable(), null],
    ["a key that holds a bracket", "query", z.record(z.string(), z.int()), { "a]": 1 }],
    ["half a surrogate pair", "query", z.string(), "\ud800"],
    ["an invalid date", "query", z.date(), new Date(Number.NaN)],
    ["a dot segment", "path", z.string(), ".."],
    ["an empty segment", "path", z.string(), ""],
    ["a fraction among labels", "path", z.array(z.number()).meta({ style: "label", explode: true }), [1.5]],
    ["a line break", "header", z.string(), "a\r\nb: c"],
  ])("throws for %s", (_, location, schema, v) => {
    expect(() => parametersOf(location, z.object({ v: schema })).write({ v })).toThrow(/"v" .* not read back the same/);
  });

  test("throws for a missing path value and an undeclared query value", () => {
    const schema = z.object({ v: z.int() });
    expect(() => parametersOf("path", schema).write({})).toThrow(`"v" needs a value`);
    expect(() => parametersOf("query", schema).write({ v: 1, w: 2 })).toThrow(`"w" is not declared`);
  });
});
