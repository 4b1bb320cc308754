import { type $ZodType, registry, toJSONSchema } from "zod/v4/core";
import type { JsonSchema } from "../../../openapi/json-schema.js";
import { type Direction, NOT_EXPRESSIBLE } from "../../../openapi/schema-description.js";
import { bigintSchema, dateSchema, fileSchema, toJson } from "../wire.js";
import { checksOf, copyOf, defOf, defOfCheck } from "./internals.js";

/** The bounds that Zod gives every integer and float, which tell a reader nothing. */
const IMPLIED_BOUNDS = new Set([Number.MAX_SAFE_INTEGER, Number.MAX_VALUE]);

/** Describes a schema that holds no other, without its metadata. */
export function describeScalar(schema: $ZodType, direction: Direction): JsonSchema {
  const def = defOf(schema);
  switch (def.type) {
    case "date":
      return dateSchema(direction);
    case "bigint":
      return bigintSchema(direction, "format" in def ? String(def.format) : undefined);
    case "file":
      return fileSchema(checksOf(schema).flatMap((check) => (defOfCheck(check).mime ?? []) as string[]));
    case "undefined":
    case "void":
      return { not: {} };
    case "literal":
      return describeByZod(copyOf(schema, { values: toJson(def.values.filter((value) => value !== undefined)) }));
    case "number": {
      const json = describeByZod(schema);
      if (IMPLIED_BOUNDS.has(-Number(json.minimum))) delete json.minimum;
      if (IMPLIED_BOUNDS.has(Number(json.maximum))) delete json.maximum;
      return json;
    }
    default:
      return describeByZod(schema);
  }
}

/** Zod's own account of a schema, without metadata. */
export function describeByZod(schema: $ZodType): JsonSchema {
  const { $schema: _dialect, ...json } = toJSONSchema(schema, {
    io: "input",
    metadata: registry(),
    unrepresentable: ({ message }) => ({ [NOT_EXPRESSIBLE]: message }),
  });
  return json as JsonSchema;
}

/** The bounds on the size of a collection, under the given keywords. */
export function describeSize(schema: $ZodType, least: string, most: string, floor = 0): JsonSchema {
  let [minimum, maximum] = [floor, Number.POSITIVE_INFINITY];
  for (const check of checksOf(schema)) {
    const def = defOfCheck(check) as { minimum?: number; maximum?: number; length?: number; size?: number };
    minimum = Math.max(minimum, def.minimum ?? def.length ?? def.size ?? minimum);
    maximum = Math.min(maximum, def.maximum ?? def.length ?? def.size ?? maximum);
  }
  return { ...(minimum > 0 && { [least]: minimum }), ...(Number.isFinite(maximum) && { [most]: maximum }) };
}
