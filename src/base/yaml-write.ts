import { type ScalarTag, stringify, type Tags } from "yaml";
import { unicodeEscape } from "./unicode-escape.js";

/** Characters that YAML forbids or drops unless they are escaped, or that YAML 1.1 takes for a line break. */
const UNSAFE = /(?!\n)[\p{Cc}\p{Cs}\u2028\u2029\ufeff\ufffe\uffff]/gu;

/**
 * Text that the library may write so that it reads back changed: several lines that start with white space or hold a
 * line of spaces.
 */
const FRAGILE = /^(?:\n| [^\n]*\n)|\n +(?:\n|$)/;

/** What a YAML 1.1 reader does not take for text, and the library leaves bare: `=`, `<<` and a few forms of timestamp. */
const TYPED_IN_1_1 = /^(?:=|<<|\d{4}-\d\d?-\d\d?(?:[Tt]| +)\d\d?:\d\d:\d\d[\d.:Z +-]*)$/;

/** Writes plain data so that YAML 1.2 and YAML 1.1 readers both get the same data back. */
export function writeYaml(value: unknown): string {
  return stringify(asInJson("", value) ?? null, asInJson, {
    aliasDuplicateObjects: false,
    // Quotes what a YAML 1.1 reader would not take for text, such as `no` and `2026-03-01`.
    compat: "yaml-1.1",
    customTags: (tags) => tags.map(withSafeScalars),
    doubleQuotedAsJSON: true,
    lineWidth: 0,
  });
}

/** A response must hold the same data in every format, so what JSON leaves out or makes null is treated alike. */
function asInJson(_key: unknown, value: unknown): unknown {
  if (typeof value === "function" || typeof value === "symbol") return undefined;
  return typeof value === "number" && !Number.isFinite(value) ? null : value;
}

function withSafeScalars(tag: Tags[number]): Tags[number] {
  if (typeof tag === "string" || tag.collection !== undefined || tag.stringify === undefined) return tag;
  const usual = tag.stringify;
  const safe: ScalarTag["stringify"] = (node, ...rest) => {
    const { value } = node;
    if (typeof value === "string" && needsQuotes(value)) return quote(value);
    const text = usual(node, ...rest);
    return typeof value === "number" ? withPoint(text) : text;
  };
  return { ...tag, stringify: safe };
}

function needsQuotes(text: string): boolean {
  return text.search(UNSAFE) !== -1 || FRAGILE.test(text) || TYPED_IN_1_1.test(text);
}

/** YAML 1.1 reads `1e+21` as text, and `1.0e+21` as a number. */
export function withPoint(number: string): string {
  return number.replace(/^(-?\d+)e/, "$1.0e");
}

/** A JSON string is a YAML string too, and stays on one line, so no indentation or folding can change it. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(UNSAFE, unicodeEscape);
}
