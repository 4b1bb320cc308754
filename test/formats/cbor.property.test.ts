import { decode, encode } from "cborg";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cborFormat } from "../../src/formats/cbor.js";
import { parseCbor } from "../../src/formats/cbor-parse.js";
import { seeded } from "../support/property.js";
import { attempt, depthOf, hex, isPlainData, jsonTexts, OPTIONS, withoutProto } from "./support.js";

const values = fc.oneof(jsonTexts().map(withoutProto), fc.array(fc.maxSafeInteger()));

test("another decoder reads what is written, and what another encoder writes is read", () => {
  const property = fc.property(values, (value) => {
    expect(decode(cborFormat().serialize(value) as Uint8Array, { allowUndefined: false })).toEqual(value);
    expect(parseCbor(encode(value), OPTIONS)).toEqual(value);
  });
  fc.assert(property, seeded(1000));
});

test("a string is the same in any chunks", () => {
  const property = fc.property(fc.array(fc.string({ unit: "binary", maxLength: 80 })), (chunks) => {
    const bytes = Uint8Array.from([0x82, 0x7f, ...chunks.flatMap((chunk) => [...encode(chunk)]), 0xff, 0x01]);
    expect(parseCbor(bytes, OPTIONS)).toEqual([chunks.join(""), 1]);
  });
  fc.assert(property, seeded());
});

const HEADS = "00 01 20 1b 38 40 41 5f 60 6161 7f 80 81 82 9f a0 a1 bf c0 c1 c2 c3 d81c d81d d840 d90103 d9d9f7 d9dfff";
const SIMPLE = "e0 f4 f6 f7 f8 f9 fa fb ff 00000000 695f5f70726f746f5f5f";
const soup = fc.array(fc.constantFrom(...`${HEADS} ${SIMPLE}`.split(" ")), { maxLength: 6 });
const mutated = fc.tuple(values, fc.nat(), fc.nat(255)).map(([value, place, byte]) => {
  const bytes = Uint8Array.from(encode(value));
  return bytes.with(place % bytes.length, byte);
});

const richValues = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.float({ noNaN: true, noDefaultInfinity: true }),
    // These fit a float of 16 bits, which the encoder then uses.
    fc.tuple(fc.integer({ min: -2047, max: 2047 }), fc.nat(24)).map(([whole, shift]) => whole / 2 ** shift),
    fc.bigInt({ min: -(2n ** 64n), max: 2n ** 64n - 1n }),
    fc.uint8Array(),
    fc.string({ unit: "binary" }),
    fc.array(tie("value")),
    fc.dictionary(fc.nat(5000).map(String), tie("value")),
  ),
})).value;

test("floats of each width, large integers, bytes and numeric keys are read as another decoder reads them", () => {
  const property = fc.property(richValues, (value) => {
    const bytes = encode(value);
    expect(parseCbor(bytes, OPTIONS)).toEqual(decode(bytes));
  });
  fc.assert(property, seeded(1000));
});

test("any bytes give plain, finite data or a 400 with an offset", () => {
  const inputs = fc.oneof(
    soup.map((parts) => hex(parts.join(""))),
    mutated,
  );
  const property = fc.property(inputs, (bytes) => {
    const { value, refusal } = attempt(() => parseCbor(bytes, { ...OPTIONS, depth: 3 }));
    if (refusal) expect(refusal).toMatch(/^400 .* at byte \d+/);
    else expect([isPlainData(value), depthOf(value) <= 3]).toEqual([true, true]);
  });
  fc.assert(property, seeded(10_000));
});
