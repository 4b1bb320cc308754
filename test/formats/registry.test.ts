import { describe, expect, onTestFinished, test, vi } from "vitest";
import { cborFormat } from "../../src/formats/cbor.js";
import type { Format } from "../../src/formats/format.js";
import { jsonFormat } from "../../src/formats/json.js";
import { Formats, type FormatsOptions } from "../../src/formats/registry.js";
import { yamlFormat } from "../../src/formats/yaml.js";
import { problem } from "../../src/http/problem.js";
import { hex, OPTIONS, refusal, utf8 } from "./support.js";

const JSON_TYPE = "application/json";
const CBOR_TYPE = "application/cbor";
const csv: Format = { serialize: String };
const BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,*/*;q=0.8";

describe("negotiate", () => {
  const jsonFirst = new Formats();
  const cborFirst = new Formats({ defaultFormat: CBOR_TYPE });

  test.each([
    [undefined, JSON_TYPE, CBOR_TYPE],
    ["", JSON_TYPE, CBOR_TYPE],
    ["*/*", JSON_TYPE, CBOR_TYPE],
    ["application/*", JSON_TYPE, CBOR_TYPE],
    [BROWSER, JSON_TYPE, CBOR_TYPE],
    ["text/html, *; q=.2, */*; q=.2", JSON_TYPE, CBOR_TYPE],
    ["application/cbor, application/json", JSON_TYPE, CBOR_TYPE],
    ["application/json, text/plain, */*", JSON_TYPE, JSON_TYPE],
    ["APPLICATION/CBOR", CBOR_TYPE, CBOR_TYPE],
    ["application/json ; Q=0.5, application/cbor;q=0.6", CBOR_TYPE, CBOR_TYPE],
    ["application/json;q=0, */*", CBOR_TYPE, CBOR_TYPE],
    ["application/json; charset=utf-8", JSON_TYPE, JSON_TYPE],
    ["application/json;version=2", JSON_TYPE, JSON_TYPE],
    ['application/json;profile="a,application/cbor;q=0"', JSON_TYPE, JSON_TYPE],
    ["application/vnd.x+json", JSON_TYPE, JSON_TYPE],
    ["application/problem+cbor", CBOR_TYPE, CBOR_TYPE],
    ["application/cbor, application/problem+json", CBOR_TYPE, CBOR_TYPE],
    ["application/vnd.x+json;q=0, */*", JSON_TYPE, CBOR_TYPE],
    ["application/json;q=0, application/vnd.x+json", undefined, undefined],
    ["application/*;q=0, */*", undefined, undefined],
    ["text/html", undefined, undefined],
    ["nonsense", undefined, undefined],
  ])("%j", (accept, whenJsonIsDefault, whenCborIsDefault) => {
    for (const _pass of ["fresh", "cached"]) {
      expect(jsonFirst.negotiate(accept)?.mediaType).toBe(whenJsonIsDefault);
      expect(cborFirst.negotiate(accept)?.mediaType).toBe(whenCborIsDefault);
    }
  });

  test("a vendor type that is registered wins over its suffix", () => {
    const formats = new Formats({ formats: { "application/vnd.x+json": csv } });
    expect(formats.negotiate("application/vnd.x+json")?.format).toBe(csv);
  });
});

describe("options", () => {
  test("entries add, replace and remove", () => {
    const json = jsonFormat({ indent: 1 });
    const formats = new Formats({
      formats: { "Text/CSV": csv, "application/json; charset=utf-8": json, [CBOR_TYPE]: false },
      defaultFormat: "text/csv",
    });
    expect(formats.offered).toMatchObject([
      { mediaType: "text/csv", format: csv },
      { mediaType: "application/json; charset=utf-8", format: json },
    ]);
    expect(formats.accepted).toEqual([JSON_TYPE]);
    expect(formats.problemTypes).toEqual(["application/problem+json"]);
  });

  test("problems are CBOR beside CBOR, and otherwise JSON with no prefix", () => {
    const json = jsonFormat({ prefix: "while(1);", escape: "html" });
    const { offered } = new Formats({ formats: { [JSON_TYPE]: json, "text/csv": csv } });
    expect(offered.map(({ problemType, problemFormat }) => [problemType, problemFormat.serialize("<")])).toEqual([
      ["application/problem+json", '"\\u003c"'],
      ["application/problem+cbor", hex("613c")],
      ["application/problem+json", '"\\u003c"'],
    ]);
  });

  test.each<[FormatsOptions, RegExp]>([
    [{ formats: { yaml: csv } }, /"yaml" is not a media type/],
    [{ formats: { "text/*": csv } }, /is not a media type/],
    [{ formats: { "application/cbro": false } }, /no "application\/cbro" to remove/],
    [{ formats: { [JSON_TYPE]: false, [CBOR_TYPE]: false } }, /every format was removed/],
    [{ formats: { "text/csv": Promise.resolve(csv) as never } }, /Await it first/],
    [{ formats: { "text/csv": jsonFormat as never } }, /must be \{ serialize/],
    [{ defaultFormat: "text/csv" }, /Use one of application\/json, application\/cbor/],
  ])("refuses %j", (options, message) => expect(() => new Formats(options)).toThrow(message));
});

describe("parserFor", () => {
  const run = (parse: Format["parse"], depth = 64) => {
    const parser = new Formats({ formats: { "text/x": { ...csv, parse } } }).parserFor("text/x");
    return parser?.(utf8("secret"), { ...OPTIONS, depth });
  };

  test("follows suffixes, and knows no other type", () => {
    const formats = new Formats({ formats: { "text/csv": csv } });
    expect(formats.parserFor("application/merge-patch+json")?.(utf8("[1]"), OPTIONS)).toEqual([1]);
    expect(formats.parserFor("application/vnd.x+cbor")?.(hex("8101"), OPTIONS)).toEqual([1]);
    for (const type of ["text/csv", "text/plain", "application/jsonx"]) expect(formats.parserFor(type)).toBeUndefined();
  });

  test("a throw becomes a 400 that keeps the cause to itself, unless it is a problem", () => {
    const cause = new Error("bad token: secret");
    const throwing = (error: unknown) => () =>
      run(() => {
        throw error;
      });
    expect(throwing(cause)).toThrow(
      expect.objectContaining({ status: 400, detail: "The body is not valid text/x.", cause }),
    );
    expect(refusal(throwing(problem(413, "Too many rows")))).toBe("413 Too many rows");
  });

  test("the result is held to the depth limit and freed of __proto__", () => {
    const parse = () => JSON.parse('{"a":[{"__proto__":1}]}');
    expect(JSON.stringify(run(parse, 3))).toBe('{"a":[{}]}');
    expect(refusal(() => run(parse, 2))).toMatch(/^400 .* more than 2 levels/);
  });

  test("a cycle is refused with no depth limit, and shared values do not multiply the work", () => {
    const cycle: unknown[] = [];
    cycle.push(cycle);
    expect(refusal(() => run(() => cycle, Number.POSITIVE_INFINITY))).toMatch(/^400 .* contains itself/);

    let doubled: unknown[] = [];
    for (let level = 1; level < 64; level++) doubled = [doubled, doubled];
    expect(refusal(() => run(() => doubled))).toBe("accepted");
  });

  test("an async parser is the server's fault", () => {
    expect(() => run(() => Promise.reject(new Error("late")))).toThrow(/must be synchronous/);
  });
});

test.each([
  ["jsonFormat", jsonFormat, "The options are indent, escape, prefix."],
  ["cborFormat", cborFormat, "It takes no options."],
  ["yamlFormat", yamlFormat, "The options are maxTokens."],
])("%s warns of an option that it ignores", async (name, make, hint) => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  await make();
  await make({ indnet: 2 });
  expect(warn.mock.calls).toEqual([[`zornica: ${name}: there is no option "indnet". ${hint}`]]);
});
