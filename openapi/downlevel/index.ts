import type { OpenAPIObject as Document30 } from "openapi3-ts/oas30";
import type { OpenAPIObject as Document31 } from "openapi3-ts/oas31";
import type { OpenApiWarning } from "../diagnostics.js";
import { Conversion } from "./context.js";
import { convertObject } from "./objects.js";
import { convertSchema } from "./schema.js";
import type { JsonObject } from "./walk.js";

export { deprecationWarnings } from "./deprecations.js";

/**
 * Converts an OpenAPI 3.1 document to 3.0.3, with a warning for each thing that is lost or said in another way.
 * The result shares no object with `document31`, which is left as it was.
 */
export function downlevel(document31: Document31): { document: Document30; warnings: OpenApiWarning[] } {
  const source: JsonObject = JSON.parse(JSON.stringify(document31));
  const conversion = new Conversion(source);
  const document = convertObject("document", source, [], conversion) as Document30;
  document.openapi = "3.0.3";
  document.paths ??= {};
  addHoistedSchemas(document, conversion);
  return { document, warnings: conversion.warnings };
}

function addHoistedSchemas(document: Document30, conversion: Conversion): void {
  // Converting one can hoist another, and a Map's iterator visits what is added on the way.
  const hoisted: [string, JsonObject][] = [];
  for (const { name, value, keys } of conversion.hoisted.values()) {
    hoisted.push([name, convertSchema(value, keys, conversion)]);
  }
  if (hoisted.length === 0) return;
  const schemas = { ...document.components?.schemas, ...Object.fromEntries(hoisted) };
  document.components = { ...document.components, schemas };
}
