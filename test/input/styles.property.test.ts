import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import type { ParameterLocation } from "../../src/input/parameters/index.js";
import { seeded } from "../support/property.js";
import { parametersOf } from "./text-support.js";

const anyText = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: fc.constantFrom(...`a1 ,;.|=&%+[]/?#"\\`) }));
const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const date = fc.date({ min: new Date("0001-01-01"), max: new Date("9999-12-31"), noInvalidDate: true });
const plain = { noNullPrototype: true };

/** Each style, with the strings that it is known not to carry as an item. */
const STYLES: [ParameterLocation, string, boolean | undefined, RegExp?][] = [
  ["path", "simple", false, /^\.{0,2}$/],
  ["path", "simple", true, /^\.{0,2}$/],
  ["path", "label", false, /^\.?$/],
  ["path", "label", true, /^$|\./],
  ["path", "matrix", false, /^$/],
  ["path", "matrix", true],
  ["query", "form", false, /^$/],
  ["query", "form", true],
  ["query", "spaceDelimited", false, /^$| /],
  ["query", "pipeDelimited", false, /^$|\|/],
  ["query", "deepObject", true],
  ["header", "simple", false, /^$|[^!-~]|,/],
  ["header", "simple", true, /^$|[^!-~]|,/],
  ["cookie", "form", false, /^$/],
  ["cookie", "form", true],
  ...(["path", "query", "header", "cookie"] as const).map((place): [ParameterLocation, string, undefined] => [
    place,
    "json",
    undefined,
  ]),
];

/** Carries written pairs through the platform's own URL and Headers, as a client would. */
function send(location: ParameterLocation, pairs: [string, string][]): string | Record<string, string> {
  const joined = (separator: string) => pairs.map((pair) => pair.join("=")).join(separator);
  if (location === "query") return new URL(`http://localhost/?${joined("&")}`).search.slice(1);
  if (location === "path") return { v: new URL(`http://localhost/a/${pairs[0]?.[1]}`).pathname.slice(3) };
  return Object.fromEntries(new Headers(location === "cookie" ? { cookie: joined("; ") } : pairs));
}

describe.each(STYLES)("%s, %s, explode %s", (location, style, explode, uncarried = undefined) => {
  const text = anyText.filter((value) => !uncarried?.test(value));
  const kinds: [string, z.ZodType, fc.Arbitrary<unknown>][] = [
    [
      "object",
      z.object({ s: z.string(), n: z.int(), b: z.boolean().nullable() }),
      fc.record({ s: text, n: fc.maxSafeInteger(), b: fc.option(fc.boolean()) }, plain),
    ],
  ];
  if (style !== "deepObject") {
    kinds.push(["strings", z.array(z.string()), fc.array(text, { minLength: 1 })]);
    kinds.push(["bigints", z.array(z.bigint()), fc.array(fc.bigInt(), { minLength: 1 })]);
  }
  if (!/Delimited|deepObject/.test(style)) {
    kinds.push(["string", z.string(), text], ["number", z.number(), number], ["date", z.date(), date]);
  }
  if (style === "deepObject" || style === "json") {
    const key = anyText.filter((value) => !value.includes("]") && value !== "__proto__");
    const rows = fc.array(fc.record({ at: date, n: fc.array(number, { minLength: 1 }) }, plain), {
      minLength: 1,
      maxLength: 3,
    });
    const schema = z.record(z.string(), z.array(z.object({ at: z.date(), n: z.array(z.number()) })));
    kinds.push(["nested", schema, fc.dictionary(key, rows, { minKeys: 1, maxKeys: 3, ...plain })]);
  }

  test.each(kinds)("%s is read as it was written", (_, schema, values) => {
    const { write, parse } = parametersOf(location, z.object({ v: schema.meta({ style, explode }) }));
    fc.assert(
      fc.property(values, (v) => void expect(parse(send(location, write({ v })))).toEqual({ v })),
      seeded(60),
    );
  });
});
