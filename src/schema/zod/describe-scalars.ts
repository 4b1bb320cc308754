import { type $ZodType, regexes, registry, toJSONSchema } from "zod/v4/core";
import { type JsonSchema, mapSchema } from "../../../openapi/json-schema.js";
import { type Direction, NOT_EXPRESSIBLE } from "../../../openapi/schema-description.js";
import { bytesSchema } from "../bytes.js";
import { patternOf } from "../pattern.js";
import { bigintSchema, dateSchema, fileSchema, toJson } from "../wire.js";
import { checksOf, classOf, copyOf, defOf, defOfCheck } from "./internals.js";
import { isBytes, regexesOf } from "./kinds.js";
import { allIn } from "./tree.js";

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
    case "custom":
      if (classOf(schema) === Date) return dateSchema(direction);
      return isBytes(schema) ? bytesSchema() : describeByZod(schema);
    case "undefined":
    case "void":
      return { not: {} };
    case "literal":
      return describeByZod(copyOf(schema, { values: toJson(def.values.filter((value) => value !== undefined)) }));
    case "string": {
      const json = describeByZod(schema);
      // Zod does not check by this pattern, which refuses valid addresses such as `::ffff:10.0.0.1`.
      if (json.format === "ipv6" && json.pattern === regexes.ipv6.source) delete json.pattern;
      return json;
    }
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

/** The JSON Schema that Zod itself writes, without metadata. */
export function describeByZod(schema: $ZodType): JsonSchema {
  const { $schema: _dialect, ...json } = toJSONSchema(schema, {
    io: "input",
    metadata: registry(),
    unrepresentable: ({ message }) => ({ [NOT_EXPRESSIBLE]: message }),
  });
  const flagged = allIn(schema)
    .flatMap(regexesOf)
    .filter((regex) => patternOf(regex) !== regex.source);
  return flagged.length === 0
    ? (json as JsonSchema)
    : mapSchema(json as JsonSchema, (node) => withFlags(node, flagged));
}

/** Zod writes the source of a regular expression as it is, which loses its flags. */
function withFlags(node: JsonSchema, flagged: readonly RegExp[]): JsonSchema {
  const corrected = (source: string) => {
    const regex = flagged.find((one) => one.source === source);
    return regex ? patternOf(regex) : source;
  };
  const { pattern, patternProperties, ...json } = node;
  const own = pattern === undefined ? undefined : corrected(pattern);
  const keys = Object.keys(patternProperties ?? {}).flatMap((source) => corrected(source) ?? []);
  if (own !== undefined) json.pattern = own;
  if (patternProperties) json.patternProperties = Object.fromEntries(keys.map((key) => [key, {}]));
  return json;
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
