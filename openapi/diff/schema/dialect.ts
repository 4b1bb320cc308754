import { admitsEveryName } from "../../downlevel/keywords.js";
import { convertContent } from "../../downlevel/values.js";
import { isRecord } from "../../json-schema.js";
import { type JsonObject, listOf, recordOf } from "../json.js";

/** 3.0 ignores what stands beside a `$ref`, but these are written there and meant. */
const MEANT_BESIDE_REFERENCE = ["$ref", "nullable", "readOnly", "writeOnly"];

/** Rewrites the keywords of one schema, not its subschemas, so that 3.0 and 3.1 say the same thing the same way. */
export function normalize(original: unknown, is30: boolean): JsonObject {
  if (forbidsAll(original)) return { enum: [] };
  const keywords = recordOf(original);
  const schema =
    is30 && typeof keywords.$ref === "string"
      ? Object.fromEntries(Object.entries(keywords).filter(([keyword]) => MEANT_BESIDE_REFERENCE.includes(keyword)))
      : { ...keywords };

  if (is30 && schema.nullable === true) {
    delete schema.nullable;
    // By the letter `nullable` needs a `type` beside it, but it is also how authors make a reference nullable.
    if (schema.type === undefined) return { anyOf: [schema, { type: "null" }] };
    schema.type = [schema.type, "null"].flat();
  }
  if (Array.isArray(schema.items)) Object.assign(schema, { prefixItems: schema.items, items: schema.additionalItems });
  normalizeBounds(schema);
  normalizeUnevaluated(schema);
  normalizeContent(schema);
  return schema;
}

/** The schema `false`, which 3.0 writes as `{ not: {} }`. */
export function forbidsAll(schema: unknown): boolean {
  const { not } = recordOf(schema);
  return schema === false || not === true || (isRecord(not) && Object.entries(not).every(saysNothing));
}

function saysNothing([keyword, value]: [string, unknown]): boolean {
  return keyword === "required" ? listOf(value).length === 0 : keyword === "propertyNames" && admitsEveryName(value);
}

function normalizeBounds(schema: JsonObject): void {
  if (schema.exclusiveMinimum === true) schema.exclusiveMinimum = schema.minimum;
  if (schema.exclusiveMaximum === true) schema.exclusiveMaximum = schema.maximum;
}

/** Where no other schema sees the value, "unevaluated" and "additional" are the same members. */
function normalizeUnevaluated(schema: JsonObject): void {
  if (schema.unevaluatedProperties === undefined && schema.unevaluatedItems === undefined) return;
  const inPlace = ["$ref", "$dynamicRef", "allOf", "anyOf", "oneOf", "if", "dependentSchemas", "contains"];
  if (inPlace.some((keyword) => schema[keyword] !== undefined)) return;
  schema.additionalProperties ??= schema.unevaluatedProperties;
  schema.items ??= schema.unevaluatedItems;
  delete schema.unevaluatedProperties;
  delete schema.unevaluatedItems;
}

/** Adds the `format` by which 3.0 says what the content keywords of 3.1 say, and keeps what no format says. */
function normalizeContent(schema: JsonObject): void {
  const { contentEncoding, contentMediaType } = schema;
  convertContent(schema, () => {});
  if (schema.format === "base64") schema.format = "byte";
  if (contentEncoding !== undefined) schema.format ??= contentEncoding;
  if (contentMediaType !== undefined) schema.contentMediaType = contentMediaType;
}
