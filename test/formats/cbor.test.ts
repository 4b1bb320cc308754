import { encode as encodeWithDefaults } from "cbor-x/index-no-eval";
import { decode, encode } from "cborg";
import { describe, expect, test } from "vitest";
import { cborFormat } from "../../src/formats/cbor.js";
import { parseCbor } from "../../src/formats/cbor-parse.js";
import { hex, isPlainData, OPTIONS, refusal } from "./support.js";

const parse = (digits: string, depth = 64) => parseCbor(hex(digits), { ...OPTIONS, depth });
const write = (value: unknown) => cborFormat().serialize(value) as Uint8Array;

describe("writing", () => {
  test.each([
    ["a map, with no record extension", [{ a: 1 }, { a: 2 }], "82 a1616101 a1616102"],
    ["no undefined", { a: undefined, b: [undefined] }, "a1 6162 81f6"],
    ["2^40 as an integer", [2 ** 40, -(2 ** 40)], "82 1b0000010000000000 3b000000ffffffffff"],
    ["bytes with no tag", new Uint8Array([7]), "41 07"],
    ["NaN as JSON does", Number.NaN, "f6"],
    ["a lone surrogate as valid UTF-8", "\ud800", "63 efbfbd"],
  ])("%s", (_name, value, digits) => expect(write(value)).toEqual(hex(digits)));

  test("a date inside unknown data is text, as in JSON", () => {
    expect(decode(write({ at: new Date(0) }))).toEqual({ at: "1970-01-01T00:00:00.000Z" });
  });

  test("a body shares no memory with another", () => {
    write("a secret");
    expect(write(1).buffer.byteLength).toBe(1);
  });
});

describe("reading", () => {
  test.each([
    ["a small integer in 8 bytes", "1b 0000000000000005", 5],
    ["the least safe integer", "3b 001ffffffffffffe", Number.MIN_SAFE_INTEGER],
    ["an unsafe integer, exactly", "1b 0020000000000001", 9007199254740993n],
    ["a bignum", "82 c24105 c349 010000000000000001", [5, -(2n ** 64n) - 2n]],
    ["a half float", "f9 c100", -2.5],
    ["text in chunks", "82 7f 6161 60 62c3a9 ff 01", ["aé", 1]],
    ["bytes in chunks", "5f 4101 4102 ff", hex("0102")],
    ["open-ended containers", "bf 7f6161ff 9f 01 ff ff", { a: [1] }],
    ["a date as text", `c0 74 ${Buffer.from("2026-03-01T10:00:00Z").toString("hex")}`, "2026-03-01T10:00:00Z"],
    ["a date as seconds", "82 c1 00 c1 f93e00", ["1970-01-01T00:00:00.000Z", "1970-01-01T00:00:01.500Z"]],
    ["a date as seconds in 8 bytes", "c1 1b 0000000112a88000", "2116-01-09T08:00:00.000Z"],
    ["a date before 1970 in 8 bytes", "c1 3b 0000000000000000", "1969-12-31T23:59:59.000Z"],
    ["the first unsafe integers", "82 1b0020000000000000 3b001fffffffffffff", [2n ** 53n, -(2n ** 53n)]],
    ["a bignum in chunks", "c2 5f 4101 4100 ff", 256],
    ["a key of 8 bytes", "a2 1b0000000000000005 01 1bffffffffffffffff 02", { 5: 1, "18446744073709551615": 2 }],
    ["large and small integer keys", "a2 1afffffffe 01 1903e8 02", { 1000: 2, 4294967294: 1 }],
    ["a key that resembles __proto__", "a1 68 5f5f70726f746f5f 01", { __proto_: 1 }],
    ["the self-described mark", "d9d9f7 01", 1],
    ["integer keys", "a2 01 02 20 03", { 1: 2, "-1": 3 }],
    ["undefined", "a2 6161 f7 6162 81f7", { b: [null] }],
  ])("%s", (_name, digits, value) => expect(parse(digits)).toStrictEqual(value));

  test("a leading U+FEFF is kept in text of any length", () => {
    const texts = [1, 61, 62, 300].map((length) => `\ufeff${"a".repeat(length)}`);
    expect(parseCbor(encode(texts), OPTIONS)).toEqual(texts);
  });

  test("what cbor-x writes by default", () => {
    const bytes = encodeWithDefaults({ a: undefined, bytes: hex("01"), map: new Map([["k", 1]]), at: new Date(1000) });
    expect(parseCbor(bytes, OPTIONS)).toStrictEqual({
      bytes: hex("01"),
      map: { k: 1 },
      at: "1970-01-01T00:00:01.000Z",
    });
  });

  test("drops __proto__", () => {
    const value = parse("a2 69 5f5f70726f746f5f5f a1616101 6162 02");
    expect(Object.entries(value as object)).toEqual([["b", 2]]);
    expect(isPlainData(value)).toBe(true);
  });

  test.each([
    ["nothing", "", /byte 0: the data ends/],
    ["a cut value", "82 01", /byte 2: the data ends/],
    ["a count that lies", "9b ffffffffffffffff 01", /byte 10: the data ends/],
    ["a length that lies", "7a ffffffff 61", /byte 6: the data ends/],
    ["trailing bytes", "01 02", /byte 1: expected nothing after/],
    ["invalid UTF-8", "81 62 c328", /byte 1: the text is not valid UTF-8/],
    ["a character split between chunks", "7f 61c3 61a9 ff", /byte 1: the text is not valid UTF-8/],
    ["a chunk of another type", "7f 4161 ff", /byte 1: expected another chunk/],
    ["a stray break", "bf 6161 ff", /byte 3: expected a value/],
    ["a reserved head", "1c", /byte 0: expected a definite/],
    ["a cycle", "d81c 81 d81d 00", /byte 0: tag 28 is not accepted/],
    ["a tag that builds an object", "81 d81b 82 66526567457870 6161", /byte 1: tag 27 is not accepted/],
    ["a tag around a tag", "c0 c0 60", /byte 0: tag 0 holds the wrong type/],
    ["an unassigned simple value", "81 f0", /byte 1: the simple value/],
    ["NaN", "f9 7e00", /byte 0: the number is not finite/],
    ["infinity", "81 fa 7f800000", /byte 1: the number is not finite/],
    ["a date past the year 9999", "c1 1b 0000010000000000", /byte 0: a date must be/],
    ["a huge bignum", `c2 58 81 ${"ff".repeat(129)}`, /byte 0: the integer is over 128 bytes/],
    ["an array as a key", "a1 80 01", /byte 1: a map key must be/],
  ])("refuses %s", (_name, digits, expected) => {
    const answer = refusal(() => parse(digits));
    expect(answer).toMatch(/^400 /);
    expect(answer).toMatch(expected);
  });

  test("holds the depth limit, and a bound of its own when the limit is lifted", () => {
    expect(parse("81 81 01", 2)).toEqual([[1]]);
    expect(refusal(() => parse("81 81 a0", 2))).toBe("400 The body is nested more than 2 levels deep at byte 2.");
    expect(refusal(() => parse("81".repeat(2 ** 20), Number.POSITIVE_INFINITY))).toMatch(/^400 .* 256 levels/);
  });
});

test("the limit on arrays and maps rises with bodyBytes", () => {
  const lists = (count) => hex(`9f${"80".repeat(count - 1)}ff`);
  expect(refusal(() => parseCbor(lists(350_000), OPTIONS))).toBe("accepted");
  expect(refusal(() => parseCbor(lists(350_001), OPTIONS))).toMatch(/^413 .* more than 350000 arrays and maps/);
  expect(refusal(() => parseCbor(lists(350_001), { ...OPTIONS, bodyBytes: 2 ** 21 }))).toBe("accepted");
});
