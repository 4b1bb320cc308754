import { isRecord } from "../json-schema.js";
import type { Warn } from "./context.js";
import { listOf } from "./keywords.js";
import type { JsonObject } from "./walk.js";

/** Keywords through which another schema can evaluate members of the same value. */
const IN_PLACE = ["$ref", "$dynamicRef", "allOf", "anyOf", "oneOf", "if", "dependentSchemas", "contains"];

/** Where no other schema sees the value, "unevaluated" and "additional" are the same members. */
export function convertUnevaluated(schema: JsonObject, warn: Warn, original: JsonObject): void {
  const standsAlone = IN_PLACE.every((keyword) => original[keyword] === undefined);
  for (const [keyword, nearest, code] of [
    ["unevaluatedProperties", "additionalProperties", "unevaluated-properties-removed"],
    ["unevaluatedItems", "items", "unevaluated-items-removed"],
  ] as const) {
    if (schema[keyword] === undefined) continue;
    const converts = standsAlone && schema[nearest] === undefined;
    if (converts) schema[nearest] = schema[keyword];
    delete schema[keyword];
    warn(code, keyword, `OpenAPI 3.0 has no \`${keyword}\`. It ${converts ? `became \`${nearest}\`` : "was removed"}.`);
  }
}

/** Names that matched a pattern become additional, so `additionalProperties` must admit their values too. */
export function convertPatternProperties(schema: JsonObject, warn: Warn): void {
  const { patternProperties, additionalProperties } = schema;
  if (!isRecord(patternProperties)) return;
  delete schema.patternProperties;
  if (additionalProperties !== undefined) {
    schema.additionalProperties = unionOf([...Object.values(patternProperties), additionalProperties]);
  }
  const message = "OpenAPI 3.0 has no `patternProperties`. The names of properties no longer select their schema.";
  warn("pattern-properties-removed", "patternProperties", message);
}

/** A tuple becomes an array of any of its members. Its length is kept and its order is lost. */
export function convertTuple(schema: JsonObject, warn: Warn): void {
  if (schema.prefixItems === undefined) return;
  const members = listOf(schema.prefixItems);
  const limit = typeof schema.maxItems === "number" ? schema.maxItems : Number.POSITIVE_INFINITY;
  if (schema.items === false) schema.maxItems = Math.min(limit, members.length);
  schema.items = unionOf(limit <= members.length ? members : [...members, schema.items ?? true]);
  delete schema.prefixItems;
  warn("tuple-to-array", "prefixItems", "OpenAPI 3.0 has no tuples. Any member is now accepted at any position.");
}

function unionOf(schemas: readonly unknown[]): unknown {
  const distinct = new Map(schemas.map((schema) => [JSON.stringify(schema), schema]));
  if (distinct.has("true") || distinct.has("{}")) return true;
  distinct.delete("false");
  const members = [...distinct.values()];
  return members.length > 1 ? { anyOf: members } : (members[0] ?? false);
}

/** 3.0 has the schemas `true` and `false` only as `additionalProperties`. */
export function convertBooleanSubschemas(schema: JsonObject): void {
  for (const keyword of ["items", "not"]) {
    if (schema[keyword] !== undefined) schema[keyword] = asObjectSchema(schema[keyword]);
  }
  for (const keyword of ["allOf", "anyOf", "oneOf"]) {
    if (schema[keyword] !== undefined) schema[keyword] = listOf(schema[keyword]).map(asObjectSchema);
  }
  if (isRecord(schema.properties)) {
    const properties = Object.entries(schema.properties).map(([name, property]) => [name, asObjectSchema(property)]);
    schema.properties = Object.fromEntries(properties);
  }
}

export function asObjectSchema(schema: unknown): JsonObject {
  if (isRecord(schema)) return schema;
  return schema === false ? { not: {} } : {};
}
