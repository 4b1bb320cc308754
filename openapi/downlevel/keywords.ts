import type { OpenApiWarningCode } from "../diagnostics.js";
import { isRecord } from "../json-schema.js";
import type { Warn } from "./context.js";
import type { JsonObject } from "./walk.js";

/** The keywords of a 3.0 Schema Object that describe a value without constraining it. */
export const ANNOTATIONS: ReadonlySet<string> = new Set(
  "title description default example deprecated readOnly writeOnly externalDocs xml".split(" "),
);

/** The constraints that 3.0 has, and those that a later step rewrites into them. */
const CONVERTIBLE: ReadonlySet<string> = new Set(
  `$ref type format enum const examples allOf anyOf oneOf not discriminator
  multipleOf minimum maximum exclusiveMinimum exclusiveMaximum
  minLength maxLength pattern contentEncoding contentMediaType
  items prefixItems unevaluatedItems minItems maxItems uniqueItems
  properties required additionalProperties patternProperties unevaluatedProperties minProperties maxProperties`.split(
    /\s+/,
  ),
);

const REMOVAL_CODES: ReadonlyMap<string, OpenApiWarningCode> = new Map([
  ["propertyNames", "property-names-removed"],
  ["contentSchema", "content-schema-removed"],
  ["contains", "contains-removed"],
  ["minContains", "contains-removed"],
  ["maxContains", "contains-removed"],
  ["if", "conditional-removed"],
  ["then", "conditional-removed"],
  ["else", "conditional-removed"],
  ["dependentRequired", "dependencies-removed"],
  ["dependentSchemas", "dependencies-removed"],
  ["$schema", "schema-dialect-removed"],
]);

/** Removes what has no 3.0 form. `nullable` goes too: it means nothing in 3.1, and would gain a meaning in 3.0. */
export function removeUnsupported(schema: JsonObject, warn: Warn): void {
  if (admitsEveryName(schema.propertyNames)) delete schema.propertyNames;
  for (const keyword of Object.keys(schema)) {
    if (ANNOTATIONS.has(keyword) || CONVERTIBLE.has(keyword) || keyword.startsWith("x-")) continue;
    delete schema[keyword];
    if (keyword === "$defs") {
      warn("definitions-moved", keyword, "OpenAPI 3.0 has no `$defs`. Those in use are now in `components.schemas`.");
    } else {
      warn(REMOVAL_CODES.get(keyword) ?? "keyword-removed", keyword, `\`${keyword}\` has no 3.0 form and was removed.`);
    }
  }
}

/** Property names are always strings, so the `{ type: "string" }` that a record declares for them says nothing. */
export function admitsEveryName(names: unknown): boolean {
  if (names === undefined || names === true) return true;
  return isRecord(names) && Object.entries(names).every(([keyword, value]) => keyword === "type" && value === "string");
}

/** Adds a condition without disturbing a keyword of the same name that `schema` already has. */
export function conjoin(schema: JsonObject, keyword: string, value: unknown): void {
  if (schema[keyword] === undefined) schema[keyword] = value;
  else schema.allOf = [...listOf(schema.allOf), { [keyword]: value }];
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}
