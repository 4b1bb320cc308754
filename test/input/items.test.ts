import { describe, expect, test } from "vitest";
import { decodeTextStream } from "../../src/formats/text.js";
import { splitJsonArray } from "../../src/input/items/json-array.js";
import { splitNdjson } from "../../src/input/items/ndjson.js";
import { cut, drain, utf16le } from "../formats/support.js";

describe("splitNdjson", () => {
  test.each([
    ["1\n2\n", ["1", "2"]],
    ["1\r\n\r\n \t\n2", ["1", "2"]],
    ['"a\u2028b"\r', ['"a\u2028b"']],
    ["", []],
  ])("%j", async (text, items) => expect(await drain(splitNdjson(cut(text), 100))).toEqual({ items }));

  test("reads a file as PowerShell saves it", async () => {
    const text = decodeTextStream(cut(utf16le('\ufeff"é"\r\n"😀"\r\n'), [1, 2, 3, 9]), undefined);
    expect(await drain(splitNdjson(text, 100))).toEqual({ items: ['"é"', '"😀"'] });
  });
});

describe("splitJsonArray", () => {
  test.each([
    [" [\r\n] \n", []],
    ['[1,-2.5e3 , null,"a,]\\"\\\\"]', ["1", "-2.5e3", "null", '"a,]\\"\\\\"']],
    ['[{"a":["}"]},[[]]]', ['{"a":["}"]}', "[[]]"]],
  ])("%j", async (text, items) => expect(await drain(splitJsonArray(cut(text), 100))).toEqual({ items }));

  test.each([
    ["", [], 'at the start of the body: expected "[" to open an array, but the text ends'],
    ['{"a":1}', [], 'at the start of the body: expected "[" to open an array'],
    ["[,1]", [], 'at the start of the body: expected a value or "]"'],
    ["[1,2,]", ["1", "2"], "after body[1]: expected a value"],
    ["[{} {}]", ["{}"], 'after body[0]: expected "," or "]"'],
    ["[1]]", ["1"], "after body[0]: expected nothing after the array"],
    ["[{}", ["{}"], 'after body[0]: expected "," or "]", but the text ends'],
    ["[1,23", ["1"], "at body[1]: the text ends before the array is closed"],
    ['[1,"a]', ["1"], "at body[1]: the text ends before the array is closed"],
  ])("refuses %j after its good items", async (text, items, fault) => {
    expect(await drain(splitJsonArray(cut(text), 100))).toEqual({ items, refusal: `400 Malformed JSON ${fault}.` });
  });
});

describe.each([
  { name: "splitNdjson", split: splitNdjson, open: "", separator: "\r\n", close: "" },
  { name: "splitJsonArray", split: splitJsonArray, open: "[", separator: " , ", close: "]" },
])("$name", ({ split, open, separator, close }) => {
  test("counts an item's bytes, not its characters or what surrounds it", async () => {
    const text = open + ["1", '"é€😀"', "2"].join(separator) + close;
    expect((await drain(split(cut(text), 11))).items).toHaveLength(3);
    expect(await drain(split(cut(text), 10))).toEqual({
      items: ["1"],
      refusal: "413 The item at body[1] is larger than the limit of 10 bytes.",
    });
  });

  test("stops reading an item once it is too large", async () => {
    let pulled = 0;
    async function* long() {
      yield `${open}"`;
      while (++pulled < 1000) yield "0123456789";
    }
    expect((await drain(split(long(), 100))).refusal).toMatch(/^413/);
    expect(pulled).toBe(10);
  });

  test("yields a batch per chunk, reads no further than asked, and closes its source", async () => {
    const log: string[] = [];
    async function* source() {
      try {
        yield `${open}1${separator}2${separator}`;
        log.push("read on");
      } finally {
        log.push("closed");
      }
    }
    for await (const batch of split(source(), 100)) {
      log.push(batch.join("+"));
      break;
    }
    expect(log).toEqual(["1+2", "closed"]);
  });
});
