import fc from "fast-check";
import { expect, test } from "vitest";
import { splitJsonArray } from "../../src/input/items/json-array.js";
import { splitNdjson } from "../../src/input/items/ndjson.js";
import { chunkSizes, cut, damaged, drain, JSON_FRAGMENTS, jsonTexts } from "../formats/support.js";
import { seeded } from "../support/property.js";

const arrays = damaged(jsonTexts(fc.array(fc.jsonValue({ stringUnit: "binary", maxDepth: 2 }))), JSON_FRAGMENTS);
const lines = fc.string({ unit: fc.constantFrom(..."\n\n\r a1é€😀"), maxLength: 40, size: "max" });

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

test("an array splits into items that all parse exactly when JSON.parse reads it, and to the same values", async () => {
  const property = fc.asyncProperty(arrays, chunkSizes, async (text, sizes) => {
    const { items, refusal } = await drain(splitJsonArray(cut(text, sizes), Number.POSITIVE_INFINITY));
    const whole = parsed(text);
    const values = items.map(parsed);
    expect(refusal || values.includes(undefined) ? "refused" : values).toEqual(
      Array.isArray(whole) ? whole : "refused",
    );
  });
  await fc.assert(property, seeded(1500));
});

test("an array gives the same items and the same fault at any chunking", async () => {
  const property = fc.asyncProperty(arrays, chunkSizes, fc.nat(60), async (text, sizes, limit) => {
    const whole = await drain(splitJsonArray(cut(text), limit));
    expect(await drain(splitJsonArray(cut(text, sizes), limit))).toEqual(whole);
    if (whole.refusal) expect(whole.refusal).toMatch(/^(400|413) /);
  });
  await fc.assert(property, seeded(1000));
});

test("NDJSON gives the lines before the first that is too long, at any chunking", async () => {
  const property = fc.asyncProperty(lines, chunkSizes, fc.nat(20), async (text, sizes, limit) => {
    const all = text.split("\n").map((line) => line.replace(/\r$/, ""));
    const tooLong = all.findIndex((line) => Buffer.byteLength(line) > limit);
    const items = all.slice(0, tooLong < 0 ? undefined : tooLong).filter((line) => line.trim());
    const refusal = tooLong < 0 ? undefined : expect.stringContaining(`413 The item at body[${items.length}]`);
    expect(await drain(splitNdjson(cut(text, sizes), limit))).toEqual({ items, refusal });
  });
  await fc.assert(property, seeded(1500));
});
