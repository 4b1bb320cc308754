import { describe, expect, test } from "vitest";
import { type JsonOptions, jsonFormat, parseJson } from "../../src/formats/json.js";
import { isPlainData, OPTIONS, refusal, utf16le } from "./support.js";

const nested = (depth: number, inner = "") => "[".repeat(depth) + inner + "]".repeat(depth);

describe("parseJson", () => {
  test.each([
    ["", "line 1, column 1: expected a value, but the text ends"],
    ['{\r\n  "a": 1,\r\n}', "line 3, column 1: expected a name in double quotes"],
    ["{'secret': 1}", "line 1, column 2: expected a name in double quotes"],
    ['{"a" 1}', 'line 1, column 6: expected ":"'],
    ['{"a": secret}', "line 1, column 7: expected a value"],
    ["[1 2]", 'line 1, column 4: expected "," or "]"'],
    ['{"a": 01}', 'line 1, column 8: expected "," or "}"'],
    ['"secret', "line 1, column 8: expected a closing quote, but the text ends"],
    ['"C:\\Users"', "line 1, column 4: a backslash must start an escape, or be doubled"],
    ['"a\nb"', "line 1, column 3: a line break or control character in a string must be escaped"],
    ["{}\n{}", "line 2, column 1: expected nothing after the value"],
  ])("locates the fault in %j", (text, where) => {
    expect(refusal(() => parseJson(text, 64))).toBe(`400 Malformed JSON at ${where}.`);
  });

  test("passes the depth limit exactly, and refuses one level more", () => {
    expect(parseJson(nested(2, '"[[["'), 2)).toEqual([["[[["]]);
    expect(refusal(() => parseJson(nested(2, "{}"), 2))).toBe(
      "400 The body is nested more than 2 levels deep at line 1, column 3.",
    );
  });

  test.each([
    ["unclosed", "[".repeat(2 ** 20)],
    ["closed", nested(2 ** 19)],
  ])("refuses a mebibyte of %s brackets", (_name, text) => {
    expect(refusal(() => parseJson(text, 64))).toMatch(/^400 .* 64 levels deep at line 1, column 65/);
  });

  test("does not overflow the stack when the limit is lifted", () => {
    expect(parseJson(nested(100_000), Number.POSITIVE_INFINITY)).toHaveLength(1);
  });

  test.each(["__proto__", "\\u005f_proto__", "__pr\\u006Fto__"])("drops the key %s", (key) => {
    const value = parseJson(`{"${key}":{"admin":true},"list":[{"${key}":1,"b":"__proto__"}]}`, 64);
    expect(JSON.stringify(value)).toBe('{"list":[{"b":"__proto__"}]}');
    expect(isPlainData(value)).toBe(true);
  });

  test("keeps constructor as ordinary data", () => {
    const text = '{"constructor":{"prototype":{"admin":true}}}';
    expect(JSON.stringify(parseJson(text, 64))).toBe(text);
  });

  test.each(["1e999", "[-1e999]", '{"a":1E+400}', "9".repeat(400)])("refuses a number that overflows: %#", (text) => {
    expect(refusal(() => parseJson(text, 64))).toMatch(/^400 The JSON number at line 1, column \d is too large/);
  });

  test("never rounds a large integer into the safe range", () => {
    expect(Number.isSafeInteger(parseJson("9007199254740993", 64))).toBe(false);
  });
});

describe("jsonFormat", () => {
  test.each<[JsonOptions, string]>([
    [{}, '["<é&😀>\u2028"]'],
    [{ indent: 2 }, '[\n  "<é&😀>\u2028"\n]'],
    [{ escape: "html" }, '["\\u003cé\\u0026😀\\u003e\\u2028"]'],
    [{ escape: "ascii" }, '["<\\u00e9&\\ud83d\\ude00>\\u2028"]'],
    [{ escape: ["html", "ascii"] }, '["\\u003c\\u00e9\\u0026\\ud83d\\ude00\\u003e\\u2028"]'],
    [{ prefix: ")]}',\n" }, ')]}\',\n["<é&😀>\u2028"]'],
  ])("writes with %j", (options, text) => expect(jsonFormat(options).serialize(["<é&😀>\u2028"])).toBe(text));

  test("reads a file as PowerShell saves it", () => {
    expect(jsonFormat().parse?.(utf16le('\ufeff{\r\n  "a":  "é"\r\n}\r\n'), OPTIONS)).toEqual({ a: "é" });
  });

  test("refuses options that it cannot honour", () => {
    expect(() => jsonFormat({ indent: "->" })).toThrow(/indent must be/);
    expect(() => jsonFormat({ escape: "xml" as "html" })).toThrow(/"html" and "ascii"/);
  });
});
