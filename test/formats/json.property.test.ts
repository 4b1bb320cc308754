import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonFormat, parseJson } from "../../src/formats/json.js";
import { checkJson } from "../../src/formats/json-fault.js";
import { seeded } from "../support/property.js";
import { attempt, damaged, depthOf, isPlainData, JSON_FRAGMENTS, jsonTexts, refusal, withoutProto } from "./support.js";

/** `undefined` when the engine refuses the text or a number in it overflows. */
function engine(text: string): unknown {
  try {
    return JSON.parse(text, (_key, value) => {
      if (typeof value === "number" && !Number.isFinite(value)) throw new RangeError("overflow");
      return value;
    });
  } catch {
    return undefined;
  }
}

test("parseJson gives what JSON.parse gives, less __proto__, or a 400 that says where", () => {
  const property = fc.property(damaged(jsonTexts(), JSON_FRAGMENTS), fc.integer({ min: 1, max: 5 }), (text, depth) => {
    const expected = engine(text);
    const result = attempt(() => parseJson(text, depth));
    if (expected === undefined || depthOf(expected) > depth) {
      expect(result.refusal).toMatch(/^400 .* at line \d+, column \d+/);
    } else {
      expect(result).toEqual({ value: withoutProto(text) });
      expect(isPlainData(result.value)).toBe(true);
    }
  });
  fc.assert(property, seeded(3000));
});

test("the general path accepts whatever the fast path does", () => {
  const property = fc.property(jsonTexts(), (text) => {
    expect(refusal(() => checkJson(text, depthOf(JSON.parse(text))))).toBe("accepted");
  });
  fc.assert(property, seeded(1000));
});

test("escaping changes the text, never the value", () => {
  const format = jsonFormat({ escape: ["html", "ascii"] });
  const property = fc.property(jsonTexts(), (source) => {
    const text = String(format.serialize(JSON.parse(source)));
    expect(text).not.toMatch(/[<>&\u0080-\uffff]/);
    expect(JSON.parse(text)).toEqual(JSON.parse(source));
  });
  fc.assert(property, seeded());
});
