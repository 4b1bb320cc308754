import fc from "fast-check";
import { expect, test } from "vitest";
import { parse as parseWithLibrary } from "yaml";
import { yamlFormat } from "../../src/formats/yaml.js";
import { seeded } from "../support/property.js";
import { attempt, damaged, isPlainData, jsonTexts, OPTIONS, refusal, utf8, utf16le, withoutProto } from "./support.js";

const yaml = await yamlFormat();
const parse = (text: string, depth = 64) => yaml.parse?.(utf8(text), { ...OPTIONS, depth });

test.each([
  ["a: [1, 2.5, true, ~, x]\nb:", { a: [1, 2.5, true, null, "x"], b: null }],
  ["[no, on, 2026-03-01, 1:30]", ["no", "on", "2026-03-01", "1:30"]],
  ["%YAML 1.1\n---\n[no, 2026-03-01]", ["no", "2026-03-01"]],
  ["1.10: a\n007: b", { "1.10": "a", "007": "b" }],
  ["[&a 1, &b [*a], &a 2, *b, *a]", [1, [1], 2, [1], 2]],
  ["[a: 1, !!str 2]", [{ a: 1 }, "2"]],
  ["__proto__: {admin: true}\na: 1", { a: 1 }],
  ["# nothing", null],
])("reads %j", (text, expected) => {
  expect(parse(text)).toEqual(expected);
  expect(isPlainData(parse(text))).toBe(true);
});

test("reads UTF-16 with CRLF", () => {
  expect(yaml.parse?.(utf16le("\ufeffa: é\r\nb: |\r\n  x\r\n  y\r\n"), OPTIONS)).toEqual({ a: "é", b: "x\ny\n" });
});

test("an alias is a copy, so a change to one place does not show in another", () => {
  const [first, second] = parse("[&a {n: 1}, *a]") as object[];
  expect(second).toEqual(first);
  expect(second).not.toBe(first);
});

const laughs = Array.from({ length: 12 }, (_, n) => `- &a${n + 1} [${`*a${n},`.repeat(9)}]`).join("\n");

test.each([
  ["an alias bomb", `- &a0 []\n${laughs}`, /aliases repeat too much/],
  ["a long text repeated", `- &a ${"x".repeat(5000)}\n${"- *a\n".repeat(50)}`, /aliases repeat too much/],
  ["a cycle", "&secret [*secret]", /line 1, column 10: the alias is inside/],
  ["an unknown alias", "a: *secret", /line 1, column 4: the alias has no anchor/],
  ["a repeated key", "secret: 1\nsecret: 2", /line 2, column 1: the key is repeated/],
  ["a merge key", "a: &a {b: 1}\nc: {<<: *a}", /line 2, column 5: merge keys/],
  ["a list as a key", "[secret]: 1", /a key must be a scalar/],
  ["infinity", "a: .inf", /line 1, column 4: the number is not finite/],
  ["a tag outside the core schema", "a: !!binary secret", /line 1, column 4: the tag is not in the core schema/],
  ["a tag of its own", "a: !secret {}", /the tag is not in the core schema/],
  ["two documents", "a: 1\n---\na: 2", /second YAML document starts at line 2/],
  ["a tab", "a:\n\tsecret: 1", /line 2, column 1: a tab cannot indent/],
  ["an open quote", 'a: "secret', /line 1, column 11: a quote/],
  ["many faults", `[${",".repeat(10_000)}]`, /line 1, column 3: unexpected token/],
  ["a mebibyte of brackets", "[".repeat(2 ** 20), /more than 64 levels deep/],
  ["a mebibyte of dashes", "- ".repeat(2 ** 19), /more than 64 levels deep/],
])("refuses %s", (_name, text, expected) => {
  const answer = refusal(() => parse(text));
  expect(answer).toMatch(/^400 /);
  expect(answer).toMatch(expected);
  expect(answer).not.toContain("secret");
});

test.each(["[[x]]", "a:\n  b: x", "- - |\n    x", "- &a [x]\n- *a"])("%j is two levels deep", (text) => {
  expect(refusal(() => parse(text, 2))).toBe("accepted");
  expect(refusal(() => parse(text, 1))).toMatch(/^400 .* nested more than 1/);
});

test("depth counts through aliases", () => {
  expect(refusal(() => parse("- &a [x]\n- [*a]", 2))).toMatch(/^400 .* nested more than 2/);
});

test("writes text that a YAML 1.1 reader takes the same way, with no aliases", () => {
  const shared = { country: "no", day: "2026-03-01", "<<": "1:30" };
  const text = String(yaml.serialize([shared, shared]));
  expect(parseWithLibrary(text, { version: "1.1", maxAliasCount: 0 })).toEqual([shared, shared]);
});

const documents = jsonTexts(fc.jsonValue()).map(withoutProto);

test("reads back what it writes", () => {
  const property = fc.property(documents, (value) => {
    expect(parse(String(yaml.serialize(value)))).toEqual(value);
  });
  fc.assert(property, seeded());
});

test("damaged YAML gives plain data or a 400", () => {
  const texts = documents.map((value) => String(yaml.serialize(value)));
  const fragments = [..."[]{}:,?|>'\"\t\n#%", "- ", "? ", ": ", "&a ", "*a ", "!!map ", "!!set ", "! ", "\n---\n"];
  const property = fc.property(damaged(texts, fragments), (text) => {
    const result = attempt(() => parse(text));
    if (result.refusal) expect(result.refusal).toMatch(/^400 .* at line \d+/);
    else expect(isPlainData(result.value)).toBe(true);
  });
  fc.assert(property, seeded(2000));
});
