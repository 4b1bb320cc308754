import type { ReferenceObject, SchemaObject } from "openapi3-ts/oas31";

/** A JSON Schema 2020-12 object. Keywords that the OpenAPI types do not list are reached by name. */
export type JsonSchema = SchemaObject & Partial<ReferenceObject> & { [keyword: string]: unknown };

const HOLDS_ONE = new Set([
  "additionalProperties",
  "contains",
  "contentSchema",
  "else",
  "if",
  "items",
  "not",
  "propertyNames",
  "then",
  "unevaluatedItems",
  "unevaluatedProperties",
]);
const HOLDS_LIST = new Set(["allOf", "anyOf", "oneOf", "prefixItems"]);
const HOLDS_MAP = new Set(["$defs", "dependentSchemas", "patternProperties", "properties"]);

/** Whether `value` is an object with named members, as opposed to an array, `null` or a scalar. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * Copies `schema` with each direct subschema replaced; `keys` leads from `schema` to it. Only keywords that hold
 * schemas are followed, so a property named `$ref` or an example that looks like a schema is left alone. So are the
 * schemas `true` and `false`.
 */
export function mapSubschemas(
  schema: JsonSchema,
  replace: (subschema: JsonSchema, keys: readonly string[]) => JsonSchema,
): JsonSchema {
  const visit = (value: unknown, ...keys: string[]): unknown => (isRecord(value) ? replace(value, keys) : value);
  const copy: JsonSchema = { ...schema };
  for (const [keyword, value] of Object.entries(schema)) {
    if (HOLDS_ONE.has(keyword)) {
      copy[keyword] = visit(value, keyword);
    } else if (HOLDS_LIST.has(keyword) && Array.isArray(value)) {
      copy[keyword] = value.map((member, index) => visit(member, keyword, String(index)));
    } else if (HOLDS_MAP.has(keyword) && isRecord(value)) {
      copy[keyword] = Object.fromEntries(Object.entries(value).map(([name, sub]) => [name, visit(sub, keyword, name)]));
    }
  }
  return copy;
}

/** Copies `schema` with `change` applied to every schema in it, innermost first. */
export function mapSchema(schema: JsonSchema, change: (schema: JsonSchema) => JsonSchema): JsonSchema {
  return change(mapSubschemas(schema, (subschema) => mapSchema(subschema, change)));
}

/** Copies `schema` with every reference replaced, those in a discriminator's mapping included. */
export function mapReferences(schema: JsonSchema, replace: (reference: string) => string): JsonSchema {
  return mapSchema(schema, (copy) => {
    if (typeof copy.$ref === "string") copy.$ref = replace(copy.$ref);
    if (copy.discriminator?.mapping) {
      const mapping = Object.entries(copy.discriminator.mapping).map(([tag, target]) => [tag, replace(target)]);
      copy.discriminator = { ...copy.discriminator, mapping: Object.fromEntries(mapping) };
    }
    return copy;
  });
}

/** Writes keys as a JSON Pointer (RFC 6901): `["paths", "/a"]` becomes `/paths/~1a`. */
export function toPointer(keys: readonly string[]): string {
  return keys.map((key) => `/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}

/** JSON that does not depend on the order of keys. */
export function canonical(schema: JsonSchema): string {
  return JSON.stringify(schema, (_key, value: unknown) =>
    isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value,
  );
}

/** The JSON type of a value. Whole numbers are "number" too. */
export function typeOf(value: unknown): string {
  if (value === null) return "null";
  return Array.isArray(value) ? "array" : typeof value;
}
