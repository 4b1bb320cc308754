import type { JsonSchema } from "../../../openapi/json-schema.js";
import { NOT_EXPRESSIBLE } from "../../../openapi/schema-description.js";
import { bytesSchema } from "../bytes.js";
import { compilePattern, patternOf } from "../pattern.js";
import { bigintSchema, dateSchema, fileSchema, toJson } from "../wire.js";

// Keywords by which a library's converter tells this folder what JSON Schema cannot say. None reaches a document.

/**
 * The type of a value that travels as another: `"date"`, `"bigint"`, `"bytes"`, Node's `"buffer"`, `"set"`, `"map"`, or
 * a map's `"number"` key.
 */
export const NATIVE = "x-native";

/** The other stages of the pipe that this schema is one stage of. Their marks count too. */
export const STAGES = "x-stages";

/** A stage of a pipe that follows the first without a transform, and so also judges what the client sent. */
export const LATER_STAGE = "x-later-stage";

/** On the input side, a transform follows this schema. On the output side, nothing describes a transform's result. */
export const TRANSFORMED = "x-transformed";

/** The library takes any value here, and repairs or replaces one that does not fit. */
export const LENIENT = "x-lenient";

/** The value may be `undefined`. */
export const UNDEFINED = "x-undefined";

/** The default is known to be a constant. */
export const CONSTANT_DEFAULT = "x-constant-default";

/** A `readOnly` field that the library requires, so it can only be dropped after validation. */
export const DROPPED_LATE = "x-dropped-late";

/** A `writeOnly` field whose transform would refuse the handler's value, so it is dropped before validation. */
export const DROPPED_EARLY = "x-dropped-early";

/** Something to tell the developer when the schema is registered. */
export const WARNING = "x-warning";

/** Like `WARNING`, for what matters only where the schema reads requests. */
export const INPUT_WARNING = "x-input-warning";

export const HINTS = [
  NATIVE,
  STAGES,
  LATER_STAGE,
  TRANSFORMED,
  LENIENT,
  UNDEFINED,
  CONSTANT_DEFAULT,
  DROPPED_LATE,
  DROPPED_EARLY,
  WARNING,
  INPUT_WARNING,
];

// Dates and bigints are described as inputs on both sides, so that the two sides of one schema compare equal.
export const nativeDate = (): JsonSchema => ({ ...dateSchema("input"), [NATIVE]: "date" });

export const nativeBigint = (): JsonSchema => ({ ...bigintSchema("input"), [NATIVE]: "bigint" });

const CLASSES = new Map<string, () => JsonSchema>([
  ["Date", nativeDate],
  ["File", fileSchema],
  ["Blob", fileSchema],
  ["Uint8Array", () => ({ ...bytesSchema(), [NATIVE]: "bytes" })],
  ["Buffer", () => ({ ...bytesSchema(), [NATIVE]: "buffer" })],
  ["Set", () => ({ type: "array", uniqueItems: true, [NATIVE]: "set" })],
  ["Map", () => ({ type: "object", [NATIVE]: "map" })],
]);

/** Describes the instances of the class `name`, if they have a form on the wire. */
export const instanceOf = (name: string): JsonSchema | undefined => CLASSES.get(name)?.();

/** Describes a type that JSON has no form for. */
export const inexpressible = (what: unknown): JsonSchema => ({
  [NOT_EXPRESSIBLE]: `${what} cannot be represented in JSON Schema`,
});

/** States a default. A function may give another result on each run, so its result is shown only if it is empty. */
export function defaultKeywords(value: unknown, isComputed: boolean): JsonSchema {
  const isShown = !isComputed || ["[]", "{}"].includes(JSON.stringify(toJson(value)));
  return { default: isShown ? value : undefined, [CONSTANT_DEFAULT]: true };
}

/** Describes exactly one value. */
export function literal(value: unknown): JsonSchema {
  if (value === undefined) return { not: {}, [UNDEFINED]: true };
  if (value === null) return { type: "null" };
  if (typeof value === "bigint") return { ...nativeBigint(), const: String(value) };
  if (value instanceof Date) return { ...nativeDate(), const: value.toISOString() };
  if (typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) {
    return { type: typeof value as "string" | "boolean" | "number", const: value };
  }
  return inexpressible(`The value ${String(value)}`);
}

/** Describes text that matches `regex`, or warns if no pattern of JSON Schema says the same. */
export function matching(regex: RegExp): JsonSchema {
  const pattern = patternOf(regex);
  if (pattern !== undefined && compilePattern(pattern)) return { pattern };
  return {
    [WARNING]:
      `The document leaves out the pattern ${regex}, because JSON Schema would read it differently. ` +
      'Write it so that it works with the flag "u" and no other.',
  };
}
