import type { JsonSchema } from "../../../openapi/json-schema.js";
import { READING } from "../../../openapi/schema-description.js";
import type { ScalarVariant } from "./shape.js";

const KINDS = ["number", "integer", "boolean", "null"] as const;
const NUMBER = /^-?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const SAFE_DIGITS = 15;
const EXPONENT = /[eE]/;
const LEADING_ZERO = /^-?0\d/;
const OFFSET_WITHOUT_PLUS = /^(\d{4}-\d\d-\d\d[Tt]\d\d:\d\d(?::\d\d(?:\.\d+)?)?) (\d\d(?::?\d\d)?)(?=$|\[)/;
/**
 * Something that every value of a format has, for the libraries that name a format and give no pattern. These must
 * never rule out a valid value; what they let through, the schema still judges.
 */
const FORMAT_SIGNS = new Map([
  ["date", /^\d{4}-\d\d-\d\d/],
  ["date-time", /^\d{4}-\d\d-\d\d/],
  ["time", /:/],
  ["duration", /P/i],
  ["email", /@/],
  ["uri", /:/],
  ["uuid", /-/],
  ["ipv4", /\./],
  ["ipv6", /:/],
  ["jwt", /\./],
]);
const BOOLEANS = new Map([
  ["true", true],
  ["1", true],
  ["on", true],
  ["false", false],
  ["0", false],
  ["off", false],
]);

export function scalarVariant(type: string, schema: JsonSchema): ScalarVariant {
  const kind = KINDS.find((name) => name === type) ?? "string";
  const values: unknown[] | undefined = schema.enum ?? ("const" in schema ? [schema.const] : undefined);
  const { minLength = 0, maxLength = Infinity, minimum = -Infinity, maximum = Infinity } = schema;
  const { exclusiveMinimum = -Infinity, exclusiveMaximum = Infinity } = schema;
  const standsForOther = schema[READING] === "nonblank" || schema[READING] === "boolean";
  const variant: ScalarVariant = {
    kind,
    values,
    isText: kind === "string" && !standsForOther && values === undefined,
    isBoolean: kind === "boolean" || schema[READING] === "boolean",
    blankIsAbsent: true,
    format: schema.format,
    pattern: compilePattern(schema.pattern),
    inBounds:
      kind === "string"
        ? (size) => size >= minLength && size <= maxLength
        : (size) => size >= minimum && size <= maximum && size > exclusiveMinimum && size < exclusiveMaximum,
  };
  return { ...variant, blankIsAbsent: kind !== "string" || standsForOther || !fitsScalar(variant, "", "") };
}

/** A pattern only guides how text is read, and the schema has the last word. So one that cannot compile is ignored. */
export function compilePattern(pattern: string | undefined): RegExp | undefined {
  if (pattern === undefined) return undefined;
  try {
    return new RegExp(pattern, pattern.includes("\\p{") ? "u" : "");
  } catch {
    return undefined;
  }
}

/** The value that `text` stands for; `undefined` for a blank that means absent; else the text, for the schema to refuse. */
export function readScalar(variant: ScalarVariant, text: string): unknown {
  if (text === "") return variant.blankIsAbsent ? undefined : text;
  switch (variant.kind) {
    case "string":
      // The "+" of an offset that nobody escaped arrives as a space, and can have been nothing else.
      return variant.format === "date-time" ? text.replace(OFFSET_WITHOUT_PLUS, "$1+$2") : text;
    case "boolean":
      return readBoolean(text) ?? text;
    case "null":
      return text === "null" ? null : text;
    default:
      return readNumber(text);
  }
}

export function readBoolean(text: string): boolean | undefined {
  return text === "true" || (text !== "false" && BOOLEANS.get(text.toLowerCase()));
}

function readNumber(text: string): number | string {
  // Most numbers are a few digits, and need neither the pattern nor the conversion.
  let sum = 0;
  let at = 0;
  for (; at < text.length && at < SAFE_DIGITS; at++) {
    const digit = text.charCodeAt(at) - 0x30;
    if (digit < 0 || digit > 9) break;
    sum = sum * 10 + digit;
  }
  if (at === text.length) return sum;

  if (!NUMBER.test(text)) return text;
  const number = Number(text);
  if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return number;
  // Digits written out claim to be exact, and past this point they may not be.
  return Number.isFinite(number) && EXPONENT.test(text) ? number : text;
}

/** Whether the variant is likely to accept `value`, which was read from `text`. Refinements cannot be seen. */
export function fitsScalar(variant: ScalarVariant, value: unknown, text: string): boolean {
  if (variant.kind === "null") return value === null;
  if (variant.values && !variant.values.includes(value)) return false;
  if (variant.kind === "boolean") return typeof value === "boolean";
  if (variant.kind === "string") {
    if (typeof value !== "string" || !variant.inBounds(value.length)) return false;
    return (variant.pattern ?? FORMAT_SIGNS.get(variant.format ?? ""))?.test(value) ?? true;
  }
  // Where a string would do too, "007" keeps its zeros.
  if (typeof value !== "number" || LEADING_ZERO.test(text)) return false;
  return variant.inBounds(value) && (variant.kind === "number" || Number.isInteger(value));
}
