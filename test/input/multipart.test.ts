import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS, type Limits } from "../../src/http/limits.js";
import { type FormPart, readParts } from "../../src/input/form/index.js";
import { bytesOf, contentTypeOf } from "./text-support.js";

const TYPE = "multipart/form-data; boundary=b";
const head = (parameters: string) => `--b\r\nContent-Disposition: form-data; ${parameters}\r\n\r\n`;
const TWO = `${head('name="a"')}1\r\n${head('name="b"')}2\r\n--b--\r\n`;

function partsOf(chunks: Iterable<string>, limits: Partial<Limits> = {}, type = TYPE) {
  async function* source() {
    for (const chunk of chunks) yield bytesOf(chunk);
  }
  return readParts(source(), contentTypeOf(type), { ...DEFAULT_LIMITS, ...limits });
}

async function collect<T>(parts: AsyncIterable<FormPart>, read: (part: FormPart) => T): Promise<Awaited<T>[]> {
  const results: Awaited<T>[] = [];
  for await (const part of parts) results.push(await read(part));
  return results;
}

const asPair = async (part: FormPart) => `${part.name}=${await part.text()}`;

test.each<[string, string, string[]]>([
  ["two parts", TWO, ["a=1", "b=2"]],
  ["no parts", "--b--", []],
  ["a preamble and an epilogue", `hello\r\n${TWO}--b\r\nbye`, ["a=1", "b=2"]],
  ["a byte-order mark", `\ufeff${TWO}`, ["a=1", "b=2"]],
  ["LF alone", TWO.replaceAll("\r", ""), ["a=1", "b=2"]],
  ["padding after a boundary", TWO.replaceAll("--b\r", "--b \t\r"), ["a=1", "b=2"]],
  ["an empty part", TWO.replace("1", ""), ["a=", "b=2"]],
  ["an empty part with no line of its own", TWO.replace("1\r\n", ""), ["a=", "b=2"]],
  ["content like a boundary", TWO.replace("1", "--bb\r\n--b-x\n--b\r\n\r"), ["a=--bb\r\n--b-x\n--b\r\n\r", "b=2"]],
])("reads %s, whole or a character at a time", async (_, body, expected) => {
  expect(await collect(partsOf([body]), asPair)).toEqual(expected);
  expect(await collect(partsOf(body), asPair)).toEqual(expected);
});

test.each([
  ['filename="résumé; 1.pdf"', "résumé; 1.pdf"],
  ['filename="a %22b%22 100%.txt"', 'a "b" 100%.txt'],
  ['filename="a \\"b\\".txt"', 'a "b".txt'],
  [`filename*=UTF-8''%E2%82%AC.txt; filename="EUR.txt"`, "€.txt"],
  ["filename*=iso-8859-1'de'%FC.txt", "ü.txt"],
  ["\r\n FILENAME=a.txt;", "a.txt"],
  ['filename="C:\\Users\\me\\a.txt"', "a.txt"],
  ['filename="../../a.txt"', "a.txt"],
])("the file name in %j is %j", async (parameter, filename) => {
  const parts = partsOf([`${head(`name="f"; ${parameter}`)}x\r\n--b--`]);
  expect(await collect(parts, (part) => [part.filename, part.type])).toEqual([[filename, "application/octet-stream"]]);
});

test.each<[string, string, string?]>([
  [TWO, "no boundary parameter", "multipart/form-data"],
  [TWO, "does not hold the boundary", "multipart/form-data; boundary=other"],
  [TWO, "1 to 256", 'multipart/form-data; boundary=""'],
  [TWO.slice(0, -4), "cut short"],
  [TWO.slice(0, 20), "cut short"],
  ["--b\r\n\r\nx\r\n--b--", "no Content-Disposition"],
  [head('name="a"; name="b"'), "malformed Content-Disposition"],
  [head('name="a'), "malformed Content-Disposition"],
  [head("name=a; filename*=x"), "filename*"],
  [head("name=a\r\nContent-Disposition: form-data; name=b"), "repeats a header"],
  [head("name=a\r\nContent-Type: nonsense"), "malformed Content-Type"],
  [head("name=a\r\nContent-Transfer-Encoding: base64"), "Content-Transfer-Encoding"],
  [head("name=a\r\nvalue"), "no colon"],
  [head(`name=${"a".repeat(17_000)}`), "bytes of headers"],
])("a malformed body is a 400 that says $1", async (body, detail, type = TYPE) => {
  const reading = collect(partsOf([body], {}, type), asPair);
  await expect(reading).rejects.toMatchObject({ status: 400, detail: expect.stringContaining(detail) });
});

describe("streaming", () => {
  test("pulls a chunk only when the consumer asks, and stops the source when the consumer leaves", async () => {
    let pulled = 0;
    let stopped = false;
    function* endless() {
      try {
        yield head("name=f");
        for (;;) {
          pulled++;
          yield "x".repeat(1000);
        }
      } finally {
        stopped = true;
      }
    }
    let size = 0;
    for await (const part of partsOf(endless(), { itemBytes: 10 })) {
      for await (const piece of part) {
        size += piece.length;
        expect(size).toBe(pulled * 1000);
        if (pulled === 50) break;
      }
      break;
    }
    expect({ size, stopped }).toEqual({ size: 50_000, stopped: true });
  });

  test("skips what is left unread of a part", async () => {
    const firstPiece = async (part: FormPart) => {
      for await (const piece of part) return piece.length;
      return 0;
    };
    expect(await collect(partsOf(TWO.replace("1", "111")), firstPiece)).toEqual([1, 1]);
    expect(await collect(partsOf(TWO), (part) => [part.name, part.filename, part.type])).toEqual([
      ["a", undefined, "text/plain"],
      ["b", undefined, "text/plain"],
    ]);
  });

  test("bounds a whole read by itemBytes, and the parts by fields", async () => {
    const body = TWO.replace("1", "111");
    expect(await collect(partsOf(body, { itemBytes: 3, fields: 2 }), asPair)).toEqual(["a=111", "b=2"]);
    await expect(collect(partsOf(body, { itemBytes: 2 }), asPair)).rejects.toMatchObject({ status: 413 });
    await expect(collect(partsOf(body, { fields: 1 }), asPair)).rejects.toMatchObject({ status: 400 });
  });

  test("a cut body still fails the loop when the handler catches the part's error", async () => {
    const reading = collect(partsOf([`${head("name=a")}1`]), (part) => part.text().catch(() => "caught"));
    await expect(reading).rejects.toMatchObject({ status: 400 });
  });

  test("a part read late or twice throws rather than seem empty", async () => {
    const [first] = await collect(partsOf(TWO), (part) => part);
    await expect(first?.text()).rejects.toThrow("moved on");
    await expect(collect(partsOf(TWO), (part) => part.text().then(part.text))).rejects.toThrow("only once");
  });
});
