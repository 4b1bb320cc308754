import type { OpenAPIObject } from "openapi3-ts/oas31";
import { type OpenApiWarning, warning } from "../diagnostics.js";
import { isRecord, type JsonSchema, mapSubschemas, toPointer } from "../json-schema.js";
import { type Keys, type Kind, mapChildren } from "./walk.js";

/** Finds what OpenAPI 3.1 deprecates: `example` in a Schema Object. On a parameter or a media type it is current. */
export function deprecationWarnings(document: OpenAPIObject): OpenApiWarning[] {
  const warnings: OpenApiWarning[] = [];

  function visitSchema(schema: JsonSchema, keys: Keys): JsonSchema {
    if (schema.example !== undefined) {
      const message = "OpenAPI 3.1 deprecates `example` in a schema. Write `examples: [value]`.";
      warnings.push(warning("example-deprecated", toPointer([...keys, "example"]), message));
    }
    return mapSubschemas(schema, (subschema, inner) => visitSchema(subschema, [...keys, ...inner]));
  }

  function visit(kind: Kind, node: unknown, keys: Keys): unknown {
    if (!isRecord(node)) return node;
    return kind === "schema" ? visitSchema(node, keys) : mapChildren(kind, node, keys, visit);
  }

  visit("document", document, []);
  return warnings;
}
