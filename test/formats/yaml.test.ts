import fc from "fast-check";
import { expect, test } from "vitest";
import { parse as parseWithLibrary } from "yaml";
import { z } from "zod";
import { yamlFormat } from "../../src/formats/yaml.js";
import { seeded } from "../support/property.js";
import { testApi } from "../support/server.js";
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
  ["endless brackets", "[".repeat(50_000), /more than 64 levels deep/],
  ["endless dashes", "- ".repeat(50_000), /more than 64 levels deep/],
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

test.each(["  \n", " a\nb", "\n", "\ufeffa", "--- a\nb", "a\u2028b\u0085", "=", "<<"])(
  "%j is written as it is",
  (text) => {
    for (const value of [text, [text], { [text]: text }]) expect(parse(String(yaml.serialize(value)))).toEqual(value);
  },
);

test("the served document keeps such text too", async () => {
  const { api, send } = testApi();
  api.get("/", { description: "  \n" }, () => {});
  expect(parseWithLibrary(await (await send("/openapi.yaml")).text()).paths["/"].get.description).toBe("  \n");
});

test("ordinary text is written plainly, and its lines as a block", () => {
  expect(yaml.serialize({ name: "Здравей 👋", note: "one\n\n  two\n" })).toBe(
    "name: Здравей 👋\nnote: |\n  one\n\n    two\n",
  );
});

test("a number with an exponent has the point that YAML 1.1 needs", () => {
  expect(yaml.serialize([1e21, 1e-7, 1.5e-7, "1e+21"])).toBe('- 1.0e+21\n- 1.0e-7\n- 1.5e-7\n- "1e+21"\n');
});

test.each(["2026-03-01 09:30:00.", "2026-03-01T09:30:00+35"])("%s, a timestamp in YAML 1.1, is quoted", (text) => {
  expect(yaml.serialize(text)).toBe(`"${text}"\n`);
});

test("what JSON leaves out or makes null is written alike", () => {
  const value = { gone() {}, mark: Symbol(), list: [() => {}, Number.NaN, Number.POSITIVE_INFINITY] };
  expect(yaml.serialize(value)).toBe("list:\n  - null\n  - null\n  - null\n");
});

test("a very large value is written on one line, and reads back the same", () => {
  const lines = "a\n".repeat(250_000);
  const data = { lines, ["k".repeat(1030)]: [1e21, -1.5, true, null, {}, []], "<<": "no\u0085\ud800" };
  const written = String(yaml.serialize({ ...data, gone: undefined }));
  expect(written.slice(lines.length * 1.5 + 14)).toBe(
    `? "${"k".repeat(1030)}": [1.0e+21, -1.5, true, null, {}, []], "<<": "no\\u0085\\ud800"}\n`,
  );
  expect(parse(written)).toEqual(data);
});

test("10,000 records are still written as a block", () => {
  const written = yaml.serialize(Array(10_000).fill({ id: 1 }));
  expect(written).toBe("- id: 1\n".repeat(10_000));
});

test("any text reads back the same in any place, and no character is written that a reader may refuse", () => {
  const marks = [..." \n \n \n\t\r\0\x02\x1f\x7f\x85\xa0\u2028\u2029\ufeff\uffff\ud800😀a1#:-?|>'\"\\%&*!,[]{}=~@`"];
  const words = ["---", "...", "<<", "no", "null", "0o7", "1e3", "word ".repeat(10), "k".repeat(1030)];
  const text = fc.array(fc.constantFrom(...marks, ...words), { maxLength: 8 }).map((parts) => parts.join(""));
  const property = fc.property(text, text, (a, b) => {
    for (const value of [a, [a, [b]], { [a]: b, next: { [b]: [a, { [a]: b }] } }]) {
      const written = String(yaml.serialize(value));
      expect(parse(written)).toEqual(value);
      expect(parseWithLibrary(written, { version: "1.1" })).toEqual(value);
      expect(written).not.toMatch(/(?![\n\t])[\p{Cc}\p{Cs}\u2028\u2029\ufeff\ufffe\uffff]/u);
    }
  });
  fc.assert(property, seeded(300));
});

test.each([
  ["a: [1, 2]\n", 9],
  ["# note\n\n'a'", 4],
  ["|\n a\n b\n", 5],
])("%j has %i tokens", async (text, count) => {
  const answer = async (maxTokens) => {
    const format = await yamlFormat({ maxTokens });
    return refusal(() => format.parse(utf8(text), OPTIONS));
  };
  expect(await answer(count)).toBe("accepted");
  expect(await answer(count - 1)).toMatch(`413 The YAML body has more than ${count - 1} tokens`);
});

test("the limit on tokens rises with bodyBytes, and does not fall with it", async () => {
  const { api, send } = testApi({ formats: { "application/yaml": yaml } });
  const limits = { lower: 300_000, usual: undefined, higher: 2 ** 21 };
  for (const [name, bodyBytes] of Object.entries(limits)) {
    api.post(`/${name}`, { input: { body: z.unknown() }, limits: { bodyBytes } }, () => {});
  }
  const post = async (path, lines) => {
    const init = { method: "POST", headers: { "content-type": "application/yaml" }, body: `"${"\n".repeat(lines)}"` };
    return (await send(path, init)).status;
  };
  expect([await post("/lower", 170_000), await post("/usual", 180_000), await post("/higher", 180_000)]).toEqual([
    204, 413, 204,
  ]);
});

test("maxTokens must be a number", async () => {
  await expect(yamlFormat({ maxTokens: "many" })).rejects.toThrow(
    "yamlFormat: maxTokens must be a number of at least 1",
  );
});

test("damaged YAML gives plain data or a 400", () => {
  const texts = documents.map((value) => String(yaml.serialize(value)));
  const fragments = [..."[]{}:,?|>'\"\t\n#%", "- ", "? ", ": ", "&a ", "*a ", "!!map ", "!!set ", "! ", "\n---\n"];
  const property = fc.property(damaged(texts, fragments), (text) => {
    const result = attempt(() => parse(text));
    if (result.refusal) expect(result.refusal).toMatch(/^400 .* at line \d+/);
    else expect(isPlainData(result.value)).toBe(true);
  });
  fc.assert(property, seeded(700));
});
